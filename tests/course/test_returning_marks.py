"""From graded work to rosters, marks by hand, feedback and files to import."""

import shutil
import zipfile

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_markdown_cell

from course._marks.roster import read_roster
from course._store.layout import CourseError
from tests.course.kit import Clone, as_bytes, cell_named, marked, quiz, read

CHECK = """
def check_two():
    def inspect(wanted):
        assert two() in wanted, f"Try {wanted}."

    inspect(range(1, 4))
    # BEGIN HIDDEN TESTS
    inspect([2, 3, "secret input"])
    if two() == 3:
        print("Marks lost for size: 1.5.\\n    secret detail")
        return 0.5
    # END HIDDEN TESTS

check_two()
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,quiz (77),Current Score
    Points Possible,,,,,7.00,(read only)
"Lovelace, Ada",11,s1,ada,Mon,,
"Byron, Ben",12,s2,ben,Mon,,
"Cut, Cy",13,s3,cy,Tue,,
"Doe, Di",14,s4,di,Tue,,
"=Absent, Al",15,s5,al,Tue,,
"Ill, Ida",16,s6,ida,Tue,EX,
"""
MOODLE = """Identifier,"Full name",Status,Grade,"Maximum grade","Last modified (grade)"
"Participant 31","Ada Lovelace","Submitted for grading - 2 hours late - ",,14.00,-
"Participant 32","Ben Byron","No submission - ",,14.00,"Monday, 3 June 2030, 2:14 PM"
"Participant 33","Cy Cut","Submitted for grading - ",,14.00,-
"""


def assignment(essay="Why?", **answers):
    notebook = quiz(**answers)
    cell_named(notebook, "check_two").source = CHECK
    cell = marked(
        new_markdown_cell(essay), "essay", grade=True, solution=True, points=0
    )
    notebook.cells.append(cell)
    return notebook


def new_clone(folder):
    clone = Clone(folder)
    for name in ("quiz", "resit"):
        clone.save(assignment(), "source", name, f"{name}.ipynb")
    return clone


def add_roster(clone, text, *assignment):
    (path := clone.folder / "list.csv").write_text(text, encoding="utf-8")
    return clone.call("roster", path, *assignment)


@pytest.fixture(scope="module")
def canvas_class(tmp_path_factory):
    clone = new_clone(tmp_path_factory.mktemp("canvas"))
    ada = assignment("=<script>x</script> ![](attachment:a.png)", two="return 3")
    ada.cells[-1].attachments = {"a.png": {"image/png": "AAAA"}}
    files = {
        "lovelaceada_11_901_quiz.ipynb": as_bytes(ada),
        "byronben_LATE_12_902_quiz.ipynb": as_bytes(assignment(two="return 1")),
        "cutcy_13_903_quiz.ipynb": b'{"cells": [',
        "doedi_14_904_quiz.ipynb": as_bytes(assignment(two="return 0", four="(")),
    }
    clone.collect("quiz", files)
    add_roster(clone, CANVAS)
    clone.call("grade")
    return clone


@pytest.fixture
def clone(canvas_class, tmp_path):
    clone = Clone(tmp_path)
    shutil.copytree(canvas_class.root, clone.root, dirs_exist_ok=True)
    return clone


def page(clone, student):
    path = clone.root / "feedback" / student / "quiz" / "quiz.html"
    return BeautifulSoup(path.read_bytes(), "html.parser")


def enter(clone, rows, encoding="utf-8"):
    (path := clone.folder / "sheet.csv").write_text(rows, encoding=encoding)
    return clone.call("mark", "quiz", path)


def test_everyone_on_the_roster_has_a_row_and_late_work_a_note(clone):
    assert {s: (r["score"], r["note"]) for (s, _), r in clone.marks().items()} == {
        "lovelaceada_11": (5.5, ""),
        "byronben_12": (5, "late"),
        "cutcy_13": (0, "quiz.ipynb is cut short, as by an unfinished upload"),
        "doedi_14": (1, ""),
        "absental_15": (0, "not submitted"),
        "illida_16": (0, "not submitted"),
    }


def test_the_files_for_canvas_and_by_part(clone):
    assert clone.call("export").endswith("1 submission needs a person.\n")
    assert clone.table("export", "quiz_canvas.csv") == [
        ["Student", "ID", "Section", "quiz (77)"],
        ["Points Possible", "", "", "7"],
        ["'=Absent, Al", "15", "Tue", "0"],
        ["Byron, Ben", "12", "Mon", "5"],
        ["Cut, Cy", "13", "Tue", "0"],
        ["Doe, Di", "14", "Tue", "1"],
        ["Ill, Ida", "16", "Tue", "EX"],
        ["Lovelace, Ada", "11", "Mon", "5.5"],
    ]
    parts = clone.table("export", "quiz_parts.csv")
    assert parts[0][2:5] == ["check_one (1)", "check_two (2)", "check_four (4)"]
    assert parts[-1][2:] == ["1", "0.5", "4", "0", "5.5", ""]


def test_other_points_in_canvas_are_pointed_out(clone):
    assert "For Canvas" not in clone.call("export")
    add_roster(clone, CANVAS.replace("7.00", "100.00"))
    assert "out of 7, but Canvas has 100 points" in clone.call("export")


def test_of_two_folders_of_one_student_the_one_that_is_kept_is_exported(clone):
    clone.submit("cy", "quiz", assignment())
    clone.call("grade")
    assert "Put the work in one folder" in clone.call("export")
    shutil.rmtree(clone.root / "submitted/cutcy_13")
    assert "Refused" not in clone.call("export")
    assert ["Cut, Cy", "13", "Tue", "7"] in clone.table("export", "quiz_canvas.csv")


def test_feedback_says_what_went_wrong_and_shows_no_hidden_test(clone):
    assert "Wrote 6 pages" in clone.call("feedback")
    for student, expected in {
        "lovelaceada_11": ["5.5 of 7", "Marks lost for size: 1.5.", "<script>x"],
        "byronben_12": ["The answer failed a hidden test.", "late"],
        "absental_15": ["0 of 7", "not submitted"],
        "cutcy_13": ["0 of 7", "quiz.ipynb is cut short"],
        "doedi_14": ["The visible check failed. Try range(1, 4).", "SyntaxError"],
    }.items():
        soup = page(clone, student)
        assert [text for text in expected if text not in soup.text] == []
        assert "secret" not in str(soup) and "assert" not in str(soup)
        assert not soup.script
    assert page(clone, "lovelaceada_11").img["src"] == "data:image/png;base64,AAAA"
    graded = read(clone.root / "autograded/lovelaceada_11/quiz/quiz.ipynb")
    assert cell_named(graded, "essay").attachments == {"a.png": {"image/png": "AAAA"}}


def test_marks_and_comments_by_hand_reach_the_marks_and_the_feedback(clone):
    clone.call("sheet", "quiz")
    headings, *rows = clone.table("quiz_by_hand.csv")
    assert headings == ["student_id", "part", "out_of", "mark", "comment", "answer"]
    assert len(rows) == 4 and rows[-1][-1].startswith("'=<script>")
    rows = "Student ID;Part;Mark;Comment\nlovelaceada_11;essay;1,5;Très <i>clair</i>\n"
    said = enter(clone, rows + "cutcy_13;check_four;3;Seen on paper.\n", "cp1252")
    assert "a guess (cp1252)" in said
    assert clone.marks()["lovelaceada_11", "quiz"]["score"] == 7
    assert clone.marks()["cutcy_13", "quiz"]["score"] == 3
    clone.call("feedback")
    assert "Très <i>clair</i>" in page(clone, "lovelaceada_11").text
    assert "Seen on paper." in page(clone, "cutcy_13").text
    enter(clone, "student_id,part,mark\nlovelaceada_11,essay,clear\n")
    assert clone.marks()["lovelaceada_11", "quiz"]["score"] == 5.5


def test_a_sheet_with_a_fault_enters_nothing(clone):
    before = (clone.root / "gradebook.db").read_bytes()
    for row, cause in [
        ("doedi_14,essay,B+", "'B+' is not a number"),
        ("doedi_14,essay,nan", "'nan' is not a number"),
        ("doedi_14,essay,1,5", "more fields"),
        ("doedi_14,check_one,2", "more than the part's 1"),
        ("doedi_14,esay,1", "no part 'esay'"),
        ("nobody,essay,1", "no student 'nobody'"),
        ("byronben_12,essay,2", "an earlier line"),
    ]:
        said = enter(clone, f"student_id,part,mark\nbyronben_12,essay,1\n{row}\n")
        assert "line 3" in said and cause in said
    assert (clone.root / "gradebook.db").read_bytes() == before


def test_a_roster_of_ones_own_is_matched_by_name(clone):
    said = add_roster(clone, "student_id,name\nu1,Ada Lovelace\nu2,Ben Byron\nu9,Zed\n")
    assert "handed in work: cutcy_13, doedi_14\n" in said
    clone.call("export")
    notes = {row[0]: row[-1] for row in clone.table("export", "quiz_parts.csv")[1:]}
    assert notes.keys() >= {"u9"} and not notes.keys() & {"u1", "u2"}
    assert (notes["u9"], notes["doedi_14"]) == ("not submitted", "not on the roster")


def test_work_that_is_there_is_never_reported_as_not_submitted(clone):
    clone.collect("quiz", {"cutcy_13_999_a.txt": b"", "Ida Ill.ipynb": b"work"})
    assert "First run" in clone.call("export")
    clone.call("grade")
    assert clone.marks()["illida_16", "quiz"]["note"] == (
        "not graded: see unplaced/quiz/Ida Ill.ipynb"
    )


def test_a_moodle_class_whose_numbers_differ_between_assignments(tmp_path):
    clone, work = new_clone(tmp_path), as_bytes(assignment(four="return 0"))
    folder = "{}_assignsubmission_file/a.ipynb".format
    clone.collect("quiz", {folder("Ada Lovelace_31"): work})
    clone.collect("resit", {folder("Ada Lovelace_45"): b""}, "--late")
    assert "name the one" in add_roster(clone, MOODLE)
    assert "worksheet of the same assignment" in add_roster(clone, MOODLE, "resit")
    add_roster(clone, MOODLE, "quiz")
    clone.call("grade")
    assert {key: row["note"] for key, row in clone.marks().items()} == {
        ("ada-lovelace_31", "quiz"): "2 hours late",
        ("ada-lovelace_45", "resit"): "a.ipynb is empty; late",
        ("ben-byron_32", "quiz"): "not submitted",
        ("cy-cut_33", "quiz"): "Moodle has a submission that has not been collected",
    }
    assert "out of 7 are scaled to 14" in clone.call("export")
    assert clone.table("export", "quiz_moodle.csv") == [
        ["Identifier", "Full name", "Grade", "Maximum grade", "Last modified (grade)"],
        ["Participant 31", "Ada Lovelace", "6", "14", "-"],
        ["Participant 32", "Ben Byron", "0", "14", "Monday, 3 June 2030, 2:14 PM"],
        ["Participant 33", "Cy Cut", "", "14", "-"],
    ]
    totals = clone.table("export", "totals.csv")
    assert len(totals) == 4
    assert totals[1] == ["ada-lovelace", "Ada Lovelace", "3", "0", "3"]
    clone.call("feedback")
    with zipfile.ZipFile(clone.root / "export/quiz_moodle_feedback.zip") as pages:
        assert pages.namelist() == [
            "Ada Lovelace_31_assignsubmission_file_/feedback_quiz.html"
        ]


def test_a_moodle_groups_mark_does_not_go_to_the_student_of_that_number(tmp_path):
    clone = new_clone(tmp_path)
    clone.collect("quiz", {"Team A_32_assignsubmission_file/a.ipynb": b""})
    add_roster(clone, MOODLE, "quiz")
    assert "the roster gives number 32 to Ben Byron" in clone.call("grade")
    clone.call("export")
    grades = {row[0]: row[2] for row in clone.table("export", "quiz_moodle.csv")}
    assert grades["Participant 32"] == ""


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("student_id,name\n007,Zoë A\n8,Ben B\n", "utf-8-sig"),
        ("Student ID\tName\r\n007\tZoë A\r\n8\tBen B\r\n", "utf-16"),
        ("sep=;\nMy class\n\nName ; ID\nZoë A ; 007\n;\nBen B;8\nBen B;8", "cp1252"),
        ("id,first_name,last_name\r007,Zoë,A\r8,Ben,B\r", "utf-8"),
    ],
)
def test_a_roster_is_read_however_it_was_saved(tmp_path, text, encoding):
    (path := tmp_path / "list.csv").write_bytes(text.encode(encoding))
    members = read_roster(path).members
    assert [(one.id, one.name) for one in members] == [("007", "Zoë A"), ("8", "Ben B")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ada\nben\n", "needs a line of headings"),
        ("id,name\n", "lists no students"),
        ("id,name\n1,Ada\n1,Ben\n", "line 3: Ada also has id 1"),
        ("id,name\n1,Lovelace, Ada\n", "line 2 has more fields"),
        ('id,name\n1,"Ada\n2,Ben\n', "quotation mark"),
        ("id,name\n,Ada\n", "line 2: '' is not"),
        ("id,name\n2.04E+11,Ada\n", "a spreadsheet has rounded"),
        ("PK\x03\x04", "Save it as CSV"),
    ],
)
def test_a_faulty_roster_is_refused_with_the_cause(tmp_path, text, cause):
    (path := tmp_path / "list.csv").write_text(text)
    with pytest.raises(CourseError, match=cause):
        read_roster(path)
