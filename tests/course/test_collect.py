"""Filing downloads. Each system's module says where its names come from."""

import pytest

from tests.course.kit import Clone, contents, quiz, refused, zipped

LATER = (2030, 2, 1, 0, 0, 0)


@pytest.fixture
def clone(tmp_path):
    clone = Clone(tmp_path)
    for name in ("quiz", "12_effects"):
        clone.save(quiz(), "source", name, f"{name}.ipynb")
    return clone


def filed(clone):
    files = contents(clone.root / "submitted")
    return {name: data for name, data in files.items() if "/." not in name}


LAYOUTS = {
    "canvas": {
        "lovelaceada_11_901_quiz.ipynb": "lovelaceada_11/quiz/quiz.ipynb",
        "o_neillzoë_LATE_12_902_quiz-1.ipynb": "o-neillzoë_12/quiz/quiz-1.ipynb",
        "team3_13_903_2_3_final.ipynb": "team3_13/quiz/2_3_final.ipynb",
        "byronben_14_text.html": "byronben_14/quiz/text.html",
        "LATE_anon_a1B2c_905_quiz.ipynb": "anon_a1B2c/quiz/quiz.ipynb",
    },
    "canvas, zipped again on a Mac": {
        "submissions/ada_11_901_quiz.ipynb": "ada_11/quiz/quiz.ipynb",
        "__MACOSX/submissions/._ada_11_901_quiz.ipynb": None,
        "submissions/.DS_Store": None,
    },
    "moodle": {
        "Ada L_21_assignsubmission_file_/quiz.ipynb": "ada-l_21/quiz/quiz.ipynb",
        "Ada L_22_assignsubmission_file/a/b.ipynb": "ada-l_22/quiz/a/b.ipynb",
        "李 明_23_assignsubmission_file_my_quiz.ipynb": "李-明_23/quiz/my_quiz.ipynb",
    },
    "blackboard": {
        "HW_1_ada_attempt_2030-01-05-09-00-00_quiz.ipynb": "ada/quiz/quiz.ipynb",
        "HW_1_ada_attempt_2030-01-05-09-00-00.txt": "ada/quiz/receipt.txt",
        "HW_1_007_attempt_2030-01-05-09-00-00_a_1_2_b.ipynb": "007/quiz/a_1_2_b.ipynb",
        "HW_1_b_byron_attempt_2030-01-05-09-00-00_q.ipynb": "b_byron/quiz/q.ipynb",
    },
    "brightspace": {
        "11-900 - Ada - Oct 5, 2030 900 AM - a - b.ipynb": "ada_11/quiz/a - b.ipynb",
        "12-900 - Mary-Ann O - 5 October 2030 1359/a/b.py": "mary-ann-o_12/quiz/a/b.py",
        "HW/13-900 - Cy Cut- Oct 5, 2030 9:00 PM - q.ipynb": "cy-cut_13/quiz/q.ipynb",
        "index.html": None,
    },
    "names that Windows keeps for devices": {
        "aux/quiz.ipynb": "aux_/quiz/quiz.ipynb",
        "NUL.ipynb": "NUL_/quiz/NUL_.ipynb",
        "ada/com1.tar.gz": "ada/quiz/com1_.tar.gz",
        "auxiliary/con/a.ipynb": "auxiliary/quiz/con_/a.ipynb",
    },
    "folders": {
        "007/quiz.ipynb": "007/quiz/quiz.ipynb",
        "ben/quiz/quiz.ipynb": "ben/quiz/quiz.ipynb",
        "ben/quiz/.ipynb_checkpoints/quiz-checkpoint.ipynb": None,
        "cy/hw_1_2_final.ipynb": "cy/quiz/hw_1_2_final.ipynb",
    },
    "folders in a folder, from Windows": {
        "class\\ada\\quiz.ipynb": "ada/quiz/quiz.ipynb",
        "class\\ben\\mine.ipynb": "ben/quiz/mine.ipynb",
    },
    "one student": {"ada/quiz.ipynb": "ada/quiz/quiz.ipynb"},
    "one student's tree": {"ada/quiz/quiz.ipynb": "ada/quiz/quiz.ipynb"},
    "files named after students": {
        "class/ada.ipynb": "ada/quiz/ada.ipynb",
        "class/ben_quiz.ipynb": "ben/quiz/ben_quiz.ipynb",
        "class/ben_quiz-1.ipynb": "ben/quiz/ben_quiz-1.ipynb",
        "class/Quiz - team-2 (1).ipynb": "team-2/quiz/Quiz - team-2 (1).ipynb",
        "class/cy.ipynb.json": "cy/quiz/cy.ipynb.json",
        "class/di_assignments_quiz.ipynb": "di/quiz/di_assignments_quiz.ipynb",
        "class/di_quiz_v2.ipynb.txt": "di/quiz/di_quiz_v2.ipynb.txt",
    },
    "one student's versions": {
        "ada/quiz_v1.ipynb": "ada/quiz/quiz_v1.ipynb",
        "ada/hw1.ipynb": "ada/quiz/hw1.ipynb",
        "ada/hw1_final.ipynb": "ada/quiz/hw1_final.ipynb",
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_file_goes_to_its_student_and_a_second_run_changes_nothing(clone, layout):
    files = {name: name.encode() for name in LAYOUTS[layout]}
    assert "0 files not placed" in clone.collect("quiz", files)
    assert filed(clone) == {
        target: name.encode() for name, target in LAYOUTS[layout].items() if target
    }
    before = contents(clone.root)
    assert "0 with something new" in clone.collect("quiz", files, when=LATER)
    assert contents(clone.root) == before


def test_a_folder_is_read_like_a_zip_but_for_its_links(clone, monkeypatch):
    folder = clone.folder / "download"
    folder.mkdir()
    (folder / "ada_11_901_quiz.ipynb").write_bytes(b"work")
    # Windows lets only some users make a real link.
    (link := folder / "ben_12_902_quiz.ipynb").write_bytes(b"elsewhere")
    monkeypatch.setattr(type(link), "is_symlink", lambda path: path == link)
    assert "'ben_12_902_quiz.ipynb', since it is a link" in clone.call(
        "collect", "quiz", folder
    )
    assert filed(clone) == {"ada_11/quiz/quiz.ipynb": b"work"}


def test_the_number_in_an_assignments_name_is_not_taken_for_canvass(clone):
    clone.collect("12_effects", {"ada_2041_12_effects.ipynb": b"work"})
    assert list(filed(clone)) == ["ada_2041/12_effects/ada_2041_12_effects.ipynb"]


@pytest.mark.parametrize("form", ["class/{}.ipynb", "class/{}/quiz.ipynb"])
@pytest.mark.parametrize("nameless", ["quiz.ipynb", "assignments_quiz (1).ipynb"])
def test_a_file_with_no_name_does_not_make_a_class_one_student(clone, form, nameless):
    files = [*map(form.format, ["ada", "ben", "cy"]), f"class/{nameless}"]
    said = clone.collect("quiz", {name: name.encode() for name in files})
    assert [name.split("/")[0] for name in sorted(filed(clone))] == ["ada", "ben", "cy"]
    assert f"Not placed: 'class/{nameless}'" in said


def test_a_download_that_was_zipped_again_is_opened(clone):
    inner = zipped({"ada_11_901_quiz.ipynb": b"a", "ben_12_902_quiz.ipynb": b"b"})
    clone.collect("quiz", {"submissions.zip": inner})
    assert filed(clone) == {
        "ada_11/quiz/quiz.ipynb": b"a",
        "ben_12/quiz/quiz.ipynb": b"b",
    }


def test_a_students_own_zip_is_opened(clone):
    inner = zipped({"w/quiz.ipynb": b"work", "timestamp.txt": b"1999-01-01"})
    clone.collect("quiz", {"ada_11_901_a.zip": inner, "ben_12_902_b.zip": inner[:40]})
    assert filed(clone) == {
        "ada_11/quiz/w/quiz.ipynb": b"work",
        "ben_12/quiz/b.zip": inner[:40],
    }


def test_every_version_is_kept_and_the_newest_stays_in_place(clone):
    clone.collect("quiz", {"ada_11_902_quiz.ipynb": b"second"})
    clone.collect("quiz", {"kingada_11_903_quiz.ipynb": b"third"})
    for name, content in [("902", b"second"), ("901", b"first"), ("901", b"first")]:
        clone.collect("quiz", {f"ada_11_{name}_quiz.ipynb": content}, when=LATER)
    assert filed(clone) == {"ada_11/quiz/quiz.ipynb": b"third"}
    assert sorted(contents(clone.root / "earlier").values()) == [b"first", b"second"]


def test_an_old_download_undoes_neither_a_new_one_nor_a_repair(clone):
    name = "Ada_21_assignsubmission_file/quiz.ipynb"
    clone.collect("quiz", {name: b"first"})
    clone.collect("quiz", {name: b"second"}, when=LATER)
    (clone.root / "submitted/ada_21/quiz/quiz.ipynb").write_bytes(b"mended")
    clone.collect("quiz", {name: b"first"})
    clone.collect("quiz", {name: b"second"}, when=LATER)
    assert filed(clone) == {"ada_21/quiz/quiz.ipynb": b"mended"}


def test_what_cannot_be_placed_is_listed_and_nothing_is_written_outside(clone):
    outside = clone.folder / "outside.ipynb"
    strays = [
        "../../outside.ipynb",
        outside.as_posix(),
        "ada/../../../x",
        "Untitled.ipynb",
    ]
    files = dict.fromkeys(["quiz.ipynb", "ben/12_effects/a.ipynb", *strays], b"stray")
    before = set(contents(clone.folder))
    said = clone.collect("quiz", files | {"ada/quiz.ipynb": b"work"})
    assert all(f"Not placed: {name!r}" in said for name in files)
    assert set(contents(clone.folder)) - before == {
        "download.zip",
        "assignments/submitted/ada/quiz/quiz.ipynb",
        "assignments/submitted/ada/quiz/.collected.json",
        "assignments/unplaced/quiz/quiz.ipynb",
        "assignments/unplaced/quiz/Untitled.ipynb",
    }


def test_a_name_that_only_resembles_a_way_up_stays_inside(clone):
    clone.collect("quiz", {" ../ ../ ../a.ipynb": b"", "ada_11_901_..": b""})
    clone.collect("quiz", {".. /a.ipynb": b"", " ../b.ipynb": b"", "c/quiz.ipynb": b""})
    written = [name for name in contents(clone.folder) if name.endswith(".ipynb")]
    folders = {
        name.split("/")[1] for name in written if name.startswith("assignments/")
    }
    assert folders <= {"source", "submitted", "unplaced"}
    assert all(name.startswith("assignments/") for name in written)


def test_a_damaged_file_does_not_hold_up_the_rest(clone):
    content = bytearray(zipped({"ada/quiz.ipynb": b"a" * 99, "ben/quiz.ipynb": b"b"}))
    content[46] ^= 0xFF
    (path := clone.folder / "download.zip").write_bytes(content)
    assert "'ada/quiz.ipynb', since it is damaged" in clone.call(
        "collect", "quiz", path
    )
    assert list(filed(clone)) == ["ben/quiz/quiz.ipynb"]


@pytest.mark.parametrize("inner", [False, True])
def test_a_download_past_the_limit_is_refused_whole(clone, inner):
    big = {"ben/big.zip": zipped({"a": bytes(2**21)})} if inner else {"b": bytes(2**21)}
    with refused("more than 2 MB"):
        clone.collect("quiz", {"ada/quiz.ipynb": b"work"} | big, "--max-size", 2)
    assert not (clone.root / "submitted").exists()


def test_a_file_that_is_no_zip_is_refused(clone):
    (path := clone.folder / "download.zip").write_bytes(zipped({"a/b": b"c"})[:-30])
    with refused("not a whole zip file"):
        clone.call("collect", "quiz", path)
    with refused("Cannot read"):
        clone.call("collect", "quiz", clone.folder / "none.zip")


def test_nbgraders_collector_reads_other_names(clone):
    pattern = r".*_(?P<student_id>\w+)_attempt_(?P<timestamp>[\d-]+)_(?P<file_id>.*)"
    clone.configure(f"c.FileNameCollectorPlugin.named_regexp = {pattern!r}")
    clone.collect("quiz", {"Quiz_ada_attempt_2030-01-30_quiz.ipynb": b"work"})
    assert filed(clone) == {
        "ada/quiz/Quiz_ada_attempt_2030-01-30_quiz.ipynb": b"work",
        "ada/quiz/timestamp.txt": b"2030-01-30",
    }


@pytest.mark.parametrize("form", ["{}/quiz.ipynb", "anon_{}_901_quiz.ipynb"])
def test_ids_that_differ_only_in_case_stay_apart_on_any_disk(clone, form):
    files = {form.format(name): name.encode() for name in ("aB1", "Ab1")}
    assert "every disk can tell apart" in clone.collect("quiz", files)
    before = filed(clone)
    assert len({name.casefold() for name in before}) == 2
    for name, content in files.items():
        assert "0 with something new" in clone.collect("quiz", {name: content})
    assert filed(clone) == before


def test_blackboards_receipt_tells_where_the_title_ends(clone):
    stem = "Week_2_ada_l_attempt_2030-01-05-09-00-00"
    receipt = "Name: Ada (Countess) L (ada_l)\r\nAssignment: Week_2\r\n"
    clone.collect("quiz", {f"{stem}.txt": receipt, f"{stem}_a.ipynb": b"work"})
    assert filed(clone)["ada_l/quiz/a.ipynb"] == b"work"


@pytest.mark.parametrize(
    ("older", "newer"),
    [
        ("Oct 5, 2030 1159 AM", "Oct 5, 2030 100 PM"),
        ("Oct 5, 2030 1205 AM", "Oct 5, 2030 900 AM"),
        ("Oct 9, 2030 900 PM", "Oct 10, 2030 800\u202fAM"),
        ("Sep 30, 2030 900 AM", "Oct 1, 2030 900 AM"),
        ("31 December, 2030 2359", "1 January, 2031 0001"),
        ("30 mei 2030 1359", "1 juni 2030 900"),
        ("30 juin 2030 13h59", "1 juillet 2030 09h00"),
    ],
)
def test_brightspaces_latest_attempt_stays_in_place(clone, older, newer):
    files = {f"11-900 - Ada - {date}/quiz.ipynb": date for date in (newer, older)}
    clone.collect("quiz", files)
    assert filed(clone) == {"ada_11/quiz/quiz.ipynb": newer.encode()}


def test_attempts_whose_dates_cannot_be_read_are_all_kept(clone):
    dates = ["5 lokakuuta 2030 900", "6 lokakuuta 2030 900"]
    clone.collect("quiz", {f"11-900 - Ada - {date} - a.ipynb": date for date in dates})
    assert sorted(filed(clone)) == [f"ada_11/quiz/{date}/a.ipynb" for date in dates]


def test_late_notes_only_what_is_new(clone):
    old = {"HW_ada_attempt_2030-01-05-09-00-00_a.ipynb": b"a"}
    clone.collect("quiz", old)
    new = {"HW_ben_attempt_2030-01-09-09-00-00_a.ipynb": b"b"}
    said = clone.collect("quiz", old | new, "--late")
    assert "ben: a.ipynb (new, late)" in said and "1 with something new" in said
