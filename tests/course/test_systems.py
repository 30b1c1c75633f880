"""From each learning system's download to the file that it imports, with no kernels.

In every class Ada earns 7 of 7 and Ben 3, and Cy hands in nothing.
"""

import zipfile

import pytest

from tests.course.kit import as_bytes, cell_named, edited, quiz, refused

FULL, THREE, ONE = (
    as_bytes(quiz(**answers))
    for answers in ({}, {"four": "return 0"}, {"two": "return 0", "four": "return 0"})
)


def class_of(files):
    """A fixture that gives each test a copy of a class, which is graded only once."""
    graded = []

    @pytest.fixture
    def fixture(released_quiz, tmp_path, tmp_path_factory):
        if not graded:
            clone = released_quiz.copy_to(tmp_path_factory.mktemp("class"))
            for assignment, download in files.items():
                clone.collect(assignment, download)
            clone.grade_quickly()
            graded.append(clone)
        return graded[0].copy_to(tmp_path)

    return fixture


def sent(clone, system, *options, assignment="quiz"):
    """What `export` said, and the mark that it sends for each student."""
    said = clone.call("export", assignment, *options)
    path = clone.root / "export" / f"{assignment}_{system}.csv"
    rows = clone.table(path)[1:] if path.exists() else []
    who, mark = {
        "canvas": (1, 3),
        "moodle": (0, 2),
        "blackboard": (2, 3),
        "brightspace": (1, 2),
    }[system]
    return said, {row[who].split()[-1]: float(row[mark]) for row in rows if row[who]}


canvas = class_of(
    {
        "quiz": {
            "lovelaceada_11_901_quiz.ipynb": FULL,
            "byronben_12_902_quiz.ipynb": THREE,
            "studenttest_99_903_quiz.ipynb": FULL,
        },
        "resit": {"byronben_12_904_resit.ipynb": ONE},
    }
)


def gradebook(ada="", ben="", cy="", title="quiz", points="7.00"):
    return f"""Student,ID,SIS Login ID,Section,Essay (54),{title} (55),Current Score
,,,,Manual Posting,,
    Points Possible,,,,20.00,{points},(read only)
"Lovelace, Ada",11,ada,Mon,1,{ada},
"Byron, Ben",12,ben,Mon,2,{ben},
"Cut, Cy",13,cy,Tue,3,{cy},
"Student, Test",99,0a1b,Mon and Tue,,,
"""


@pytest.mark.parametrize("held", ["7", "N/A", "ex", "EX", "B+"])
def test_canvas_keeps_what_it_holds_for_a_student_with_no_file(canvas, held):
    canvas.roster(gradebook(cy=held))
    said, marks = sent(canvas, "canvas", "--replace", "all")
    assert marks == {"11": 7, "12": 3} and f"cutcy_13, since it holds {held}" in said


def test_a_mark_that_canvas_holds_is_replaced_only_when_asked(canvas):
    canvas.roster(gradebook(ada="EX", ben="2.50", cy="0.00"))
    assert sent(canvas, "canvas")[1] == {"13": 0}
    assert sent(canvas, "canvas", "--replace", "all")[1] == {"12": 3, "13": 0}
    named = sent(canvas, "canvas", "--replace", "lovelaceada_11")[1]
    assert named == {"11": 7, "13": 0}
    with refused("no student 'ada'"):
        sent(canvas, "canvas", "--replace", "ada")


def test_a_column_of_another_title_is_asked_for_once_and_then_guarded(canvas):
    assert sent(canvas, "canvas")[1] == {"11": 7, "12": 3, "99": 7}
    canvas.roster(gradebook(cy="EX", title="Homework 5", points="100.00"))
    with refused("Homework 5 (55)"):
        canvas.call("export", "quiz")
    assert not (canvas.root / "export/quiz_canvas.csv").exists()
    said, marks = sent(canvas, "canvas", "--column", "homework 5")
    assert marks == {"11": 100, "12": 42.86} and "out of 7 are scaled to 100" in said
    assert canvas.table("export", "quiz_canvas.csv")[:2] == [
        ["Student", "ID", "Section", "Homework 5 (55)"],
        ["Points Possible", "", "", "100"],
    ]
    canvas.roster(gradebook(title="Renamed", points="14.00"))
    assert sent(canvas, "canvas")[1] == {"11": 14, "12": 6, "13": 0}


def test_a_roster_older_than_every_assignment_gives_nobody_a_zero(canvas):
    canvas.roster(gradebook().replace(" (54)", "").replace("quiz (55)", "Notes"))
    said, marks = sent(canvas, "canvas")
    assert marks == {"11": 7, "12": 3} and "check that it is out of 7" in said


def test_a_column_worth_nothing_is_refused(canvas):
    canvas.roster(gradebook(points="0.00"))
    with refused("is out of 0"):
        canvas.call("export", "quiz")


def test_a_column_cannot_be_chosen_without_a_roster(canvas):
    said, marks = sent(canvas, "canvas", "--column", "Homework 5")
    assert not marks and "first give `roster` the export" in said


def test_a_row_of_averages_is_not_taken_for_the_points_possible(canvas):
    canvas.roster(gradebook(points="14.00") + "Average,,,,2,3.5,\n")
    assert sent(canvas, "canvas")[1] == {"11": 14, "12": 6, "13": 0}


@pytest.mark.parametrize(
    "name", ["thebayesians_13", "team3_13", "cutco_13", "cycutandada_13", "anon_a1B2c"]
)
def test_group_or_anonymous_work_gives_nobody_a_zero(canvas, name):
    canvas.collect("resit", {f"{name}_905_resit.ipynb": FULL})
    canvas.roster(gradebook(title="resit"))
    canvas.grade_quickly("resit")
    said, marks = sent(canvas, "canvas", assignment="resit")
    assert marks == {"12": 1}
    assert f"lovelaceada_11, since no file, unless work such as {name} is" in said
    assert canvas.marks()[name, "resit"]["score"] == 7


def test_exporting_one_assignment_keeps_the_others_in_the_totals(canvas):
    canvas.call("export", "quiz")
    headings, ben, *_ = canvas.table("export", "totals.csv")
    assert (headings[2:], ben[2:]) == (["quiz", "resit", "total"], ["3", "1", "4"])


@pytest.mark.parametrize("change", ["points", "points, released", "shares", "test"])
def test_marks_from_before_a_change_to_the_source_are_not_exported(canvas, change):
    source = quiz()
    if change == "test":
        edited(source, "check_four", "== 4", "in (0, 4)")
    else:
        cell_named(source, "check_one").metadata.nbgrader["points"] = 4
    if change == "shares":
        cell_named(source, "check_four").metadata.nbgrader["points"] = 1
    canvas.save(source, "source", "quiz", "quiz.ipynb")
    if "released" in change:
        canvas.call("release", "quiz")
    with refused("python -m course grade quiz"):
        canvas.call("export")
    canvas.grade_quickly("quiz")
    assert sent(canvas, "canvas")[1]["12"] == (7 if change == "test" else 6)


folder = "{}_assignsubmission_file/a.ipynb".format
moodle = class_of(
    {
        "quiz": {folder("राम शर्मा_31"): FULL, folder("Ben Byron_32"): THREE},
        "resit": {folder("रीमा शर्मा_45"): FULL, folder("Ben Byron_46"): ONE},
    }
)
SUBMITTED, ABSENT = "Submitted for grading - ", "No submission - "
WHEN = "Monday, 3 June 2030, 2:14 PM"


def worksheet(
    ben=f"{SUBMITTED},,Yes", cy=f"{ABSENT},,Yes", column="Maximum grade", most="14.00"
):
    return f"""Identifier,Full name,Status,Grade,Grade can be changed,{column},\
Last modified (grade)
Participant 31,राम शर्मा,{SUBMITTED}2 hours late - ,,Yes,{most},-
Participant 32,Ben Byron,{ben},{most},"{WHEN}"
Participant 33,Cy Cut,{cy},{most},-
"""


@pytest.mark.parametrize("most", ["14", "14.000", '"14,00000"'])
def test_moodle_gets_scaled_marks_with_the_times_of_its_worksheet(moodle, most):
    moodle.roster(worksheet(most=most), "quiz")
    said = moodle.call("export", "quiz")
    assert moodle.table("export", "quiz_moodle.csv") == [
        ["Identifier", "Full name", "Grade", "Maximum grade", "Last modified (grade)"],
        ["Participant 32", "Ben Byron", "6", "14", WHEN],
        ["Participant 33", "Cy Cut", "0", "14", "-"],
        ["Participant 31", "राम शर्मा", "14", "14", "-"],
    ]
    assert said.index("worksheet first") < said.index("feedback afterwards")
    assert "export quiz --replace STUDENT" in said
    assert moodle.table("export", "quiz_parts.csv")[-1][-1] == "2 hours late"


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (f"{ABSENT}Graded - ,5.00,Yes", "it holds 5.00"),
        (f"{ABSENT}Extension granted until: Friday,,Yes", "Moodle shows an extension"),
        ("Reopened - ,,Yes", "Moodle shows a reopened attempt"),
        ("Draft (not submitted) - ,,Yes", "Moodle shows a draft"),
        (f"{SUBMITTED},,No", "Moodle shows a locked grade"),
    ],
)
def test_what_moodle_has_not_settled_is_left_to_a_person(moodle, row, reason):
    moodle.roster(worksheet(ben=row, cy=row), "quiz")
    said, marks = sent(moodle, "moodle")
    assert marks == {"31": 14}
    assert all(f"{s}, since {reason}" in said for s in ("ben-byron_32", "cy-cut_33"))
    marks = sent(moodle, "moodle", "--replace", "ben-byron_32")[1]
    assert marks.get("32") == (None if "locked" in reason else 6)


def test_work_that_is_still_in_moodle_gets_no_zero(moodle):
    moodle.roster(worksheet(cy=f"{SUBMITTED},,Yes"), "quiz")
    said, marks = sent(moodle, "moodle")
    assert "33" not in marks and "has not been collected" in said


def test_a_scale_is_refused_by_name(moodle):
    moodle.roster(worksheet(column="Scale", most='"Poor\nFair\nGood"'), "quiz")
    with refused("the scale 'Poor, Fair, Good'"):
        moodle.call("export", "quiz")
    assert not (moodle.root / "export/quiz_moodle.csv").exists()


def test_a_worksheet_is_for_one_assignment(moodle):
    with refused("name the one"):
        moodle.roster(worksheet())
    with refused("worksheet of the same assignment"):
        moodle.roster(worksheet(), "resit")


def test_the_totals_join_moodles_students_by_their_whole_names(moodle):
    moodle.call("export")
    assert [row[:1] + row[2:] for row in moodle.table("export", "totals.csv")[1:]] == [
        ["ben-byron", "3", "1", "4"],
        ["राम-शर्मा", "7", "0", "7"],
        ["रीमा-शर्मा", "0", "7", "7"],
    ]


def test_a_groups_number_is_not_taken_for_a_students(moodle):
    moodle.collect("quiz", {folder("Team A_33"): FULL})
    moodle.grade_quickly("quiz")
    said, marks = sent(moodle, "moodle")
    assert marks == {"31": 7, "32": 3} and "team-a_33, since this seems" in said
    moodle.roster(worksheet(), "quiz")
    said, marks = sent(moodle, "moodle", "--replace", "team-a_33")
    assert marks == {"31": 14, "32": 6} and "gives number 33 to Cy Cut" in said
    moodle.call("feedback", "quiz")
    with zipfile.ZipFile(moodle.root / "export/quiz_moodle_feedback.zip") as pages:
        assert pages.namelist() == [
            f"{owner}_assignsubmission_file_/feedback_quiz.html"
            for owner in ("Ben Byron_32", "राम शर्मा_31")
        ]
    moodle.roster(worksheet(column="Group", most="Team A"), "quiz")
    said, marks = sent(moodle, "moodle")
    assert not marks and "Moodle shows group work" in said


def test_moodles_anonymous_students_get_their_marks_and_stay_apart(moodle):
    moodle.collect("quiz", {folder("Participant_33"): ONE})
    moodle.collect("resit", {folder("Participant_47"): FULL})
    moodle.roster(worksheet().replace("Cy Cut", ""), "quiz")
    moodle.grade_quickly()
    assert sent(moodle, "moodle")[1] == {"31": 14, "32": 6, "33": 2}
    totals = {row[0]: row[-1] for row in moodle.table("export", "totals.csv")}
    assert (totals["participant_33"], totals["participant_47"]) == ("1", "7")


def attempt(username, day, name, files):
    stem = f"Homework 5_{username}_attempt_2030-10-{day:02}-09-00-00"
    receipt = {f"{stem}.txt": f"Name: {name} ({username})\nAssignment: Homework 5\n"}
    return receipt | {f"{stem}_{file}": content for file, content in files.items()}


blackboard = class_of(
    {
        "quiz": attempt("ada", 10, "Ada Lovelace", {"a.ipynb": FULL})
        | attempt("ada", 9, "Ada Lovelace", {"a.ipynb": ONE})
        | attempt("0012", 5, "Ben Byron", {"quiz (2).ipynb": FULL})
        | attempt("0012", 6, "Ben Byron", {"quiz.ipynb": THREE})
    }
)
HEADING = "Homework 5 [Total Pts: 14 Score] |4411"


def grade_center(ben="Needs Grading", cy="", heading=HEADING):
    rows = [
        "Last Name|First Name|Username|Student ID|Last Access|Availability",
        "Lovelace|Ada|ada||2030-10-10 09:00:00|Yes",
        "Byron|Ben|0012|s2|2030-10-06 09:00:00|Yes",
        "Cut|Cy|cy|s3||Yes",
        "T_PreviewUser|T|t_previewuser|||Yes",
    ]
    total = "Total [Total Pts: up to 14 Score] |4400"
    lasts = [f"{total}\t{heading}", "\tNeeds Grading", f"\t{ben}", f"\t{cy}", "\t"]
    pairs = zip(rows, lasts, strict=True)
    return "".join(row.replace("|", "\t") + f"\t{last}\r\n" for row, last in pairs)


def test_blackboard_gets_the_mark_of_each_latest_attempt(blackboard):
    said, marks = sent(blackboard, "blackboard")
    assert not marks and "first give `roster` the download" in said
    blackboard.roster(grade_center(), encoding="utf-16")
    assert blackboard.call("export").endswith("0 submissions need a person.\n")
    assert blackboard.table("export", "quiz_blackboard.csv") == [
        ["Last Name", "First Name", "Username", HEADING],
        ["Byron", "Ben", "0012", "6.0"],
        ["Lovelace", "Ada", "ada", "14.0"],
        ["Cut", "Cy", "cy", "0.0"],
    ]


@pytest.mark.parametrize(
    ("ben", "cy"), [("Needs Grading(9.00)", "Needs Grading"), ("In Progress", "5.00")]
)
def test_blackboard_keeps_what_it_holds(blackboard, ben, cy):
    blackboard.roster(grade_center(ben, cy))
    assert sent(blackboard, "blackboard")[1] == {"ada": 14}


def test_a_column_that_does_not_show_a_score_is_refused(blackboard):
    blackboard.roster(grade_center(heading=HEADING.replace("Score", "Percentage")))
    with refused("is graded by Percentage"):
        blackboard.call("export")


def test_later_attempts_and_a_groups(blackboard):
    blackboard.roster(grade_center())
    group = {"Homework 5_The Owls_attempt_2030-10-05-09-00-00_a.ipynb": FULL}
    again = attempt("0012", 7, "Ben Byron", {"quiz (2).ipynb": FULL})
    paper = attempt("ada", 11, "Ada Lovelace", {"scan.pdf": b"%PDF"})
    blackboard.collect("quiz", group | again | paper)
    assert "a.ipynb is not from the latest attempt" in blackboard.grade_quickly()
    assert sent(blackboard, "blackboard")[1] == {"ada": 14, "0012": 14}


brightspace = class_of(
    {
        "quiz": {
            "111-900 - Ada Lovelace - Oct 5, 2030 100 PM - a.ipynb": FULL,
            "111-900 - Ada Lovelace - Oct 5, 2030 900 AM - b.ipynb": ONE,
            "3-900 - Byron, Ben - 5 October 2030 1359/a.ipynb": THREE,
            "index.html": b"<html>",
        }
    }
)
GRADES = """OrgDefinedId,Username,Last Name,First Name,\
Quiz Points Grade <Numeric MaxPoints:14 Weight:10>,End-of-Line Indicator
#001,#ada,Lovelace,Ada,,#
#002,#ben,Byron,Ben,,#
#3,#cy,Cut,Cy,,#
"""


def test_brightspaces_students_are_found_by_name_and_not_by_number(brightspace):
    brightspace.roster(GRADES)
    assert brightspace.call("export").endswith("0 submissions need a person.\n")
    assert (brightspace.root / "export/quiz_brightspace.csv").read_bytes().split() == (
        b"""OrgDefinedId,Username,Quiz Points Grade,End-of-Line Indicator
        #001,#ada,14,#
        #002,#ben,6,#
        #3,#cy,0,#""".split()
    )
    brightspace.roster(GRADES.replace("Ben,", "Ben,5").replace("Cy,", "Cy,1"))
    assert sent(brightspace, "brightspace")[1] == {"#ada": 14}


def test_namesakes_get_nothing_until_the_folder_is_named_after_one(brightspace):
    brightspace.roster(GRADES + "#004,#ada2,Lovelace,Ada,,#\n")
    assert sent(brightspace, "brightspace")[1] == {"#ben": 6}
    submitted = brightspace.root / "submitted"
    (submitted / "ada-lovelace_111").rename(submitted / "ada2")
    brightspace.grade_quickly()
    marks = sent(brightspace, "brightspace")[1]
    assert marks == {"#ada": 0, "#ada2": 14, "#ben": 6, "#cy": 0}


def test_an_export_without_names_is_refused(brightspace):
    with refused("with first and last names"):
        brightspace.roster("Username,End-of-Line Indicator\n#ada,#\n")
