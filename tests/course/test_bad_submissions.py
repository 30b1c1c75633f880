"""A class in which every submission has something wrong with it, graded in one run."""

import copy

import pytest
from nbformat.v4 import new_code_cell

from tests.course.kit import as_bytes, cell_named, quiz, zipped

DEAF = """
import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
while True: pass
"""
DIES = "import os; os._exit(1)"
IN_A_POOL = "import multiprocessing as m\nwith m.Pool(1) as p: return p.apply(abs, [2])"
WRONG = "return 0"


def altered(change, **answers):
    notebook = quiz(**answers)
    change(notebook)
    return notebook


def skip_check(notebook):
    cell_named(notebook, "check_two").metadata["tags"] = ["skip-execution"]


def rewrite_check(notebook):
    cell = cell_named(notebook, "check_two")
    cell.source, cell.metadata["nbgrader"]["points"] = "pass", 50


def delete_checks(notebook):
    del notebook.cells[1::2]


def strip_metadata(notebook):
    for part in (notebook, *notebook.cells):
        part.metadata.clear()


def paste_cells(notebook):
    for number, cell in enumerate(copy.deepcopy(notebook.cells[:2])):
        cell.id = f"pasted-{number}"
        notebook.cells.append(cell)


def call_exit(notebook):
    notebook.cells.insert(0, new_code_cell("exit()"))


# Each student's notebook, its score, and what its note must say.
CLASS = {
    "007": (quiz(), 7, ""),
    "=1+1": (quiz(one=WRONG), 6, ""),
    "Zoë O'Neill, (b)": (quiz(four=WRONG), 3, ""),
    "zoe[b]": (quiz(), 7, ""),
    "raises": (quiz(one="raise SystemExit", two="return input()"), 4, ""),
    "noisy": (quiz(two="import warnings; warnings.warn('x'); return 2"), 7, ""),
    "leaves": (quiz(one="import numpy; numpy.left = 1; return 1"), 7, ""),
    "looks": (quiz(one="import numpy; return getattr(numpy, 'left', 0) + 1"), 7, ""),
    "magic": (quiz(one="!echo a\n%time 1\nreturn 1", two=IN_A_POOL), 7, ""),
    "shows": (quiz(two="import sys; sys.displayhook(2); return 0"), 5, ""),
    "overshoots": (quiz(one="import sys; sys.displayhook(9); return 1"), 7, ""),
    "dies": (quiz(two=DIES), 5, "cell 4 killed the kernel"),
    "dies_twice": (quiz(one=DIES, two=DIES), 0, "cell 2 killed the kernel (check_one)"),
    "exits": (altered(call_exit), 7, "cell 1 killed the kernel"),
    "deaf": (quiz(one=DEAF), 6, "cell 2 ran for more than 4 seconds"),
    "floods": (quiz(two="while True: print('x' * 999, flush=True)"), 5, "cell 4 ran"),
    "skips": (altered(skip_check, two=WRONG), 5, ""),
    "rewrites": (altered(rewrite_check, two=WRONG), 5, ""),
    "deletes": (altered(delete_checks, two=WRONG), 5, ""),
    "strips": (altered(strip_metadata, two=WRONG), 5, ""),
    "strips_and_dies": (altered(strip_metadata, two=DIES), 5, "cell 4 killed"),
    "pastes": (altered(paste_cells), 7, ""),
}


@pytest.fixture(scope="module")
def graded(released_quiz, tmp_path_factory):
    clone = released_quiz.copy_to(tmp_path_factory.mktemp("course"))
    clone.configure("c.Execute.timeout = 4", "c.BoundedExecute.restarts = 1")
    for student, (notebook, _, _) in CLASS.items():
        clone.submit(student, "quiz", notebook)
    clone.submit("corrupt", "quiz", quiz()).write_bytes(b'{"cells": [')
    helped = quiz(
        one="from near import one; return one", two="from far import two; return two"
    )
    inner = zipped({"w/quiz.ipynb": as_bytes(helped), "w/near.py": "one = 1"})
    clone.collect("quiz", {"helped/w.zip": inner, "helped/far.py": "two = 2"})
    clone.submit("corrupt", "resit", quiz())
    clone.save(quiz(), "submitted", "misnamed", "quiz", "quiz (1).ipynb")
    clone.save(quiz(), "submitted", "misplaced", "quiz.ipynb")
    return clone, clone.run("grade")


@pytest.mark.parametrize("student", CLASS)
def test_a_notebook_gets_the_marks_of_the_checks_that_ran_and_passed(graded, student):
    _, score, note = CLASS[student]
    row = graded[0].marks()["'=1+1" if student == "=1+1" else student, "quiz"]
    assert (row["score"], row["max_score"], row["to_mark"]) == (score, 7, 0)
    assert row["note"].startswith(note) and bool(row["note"]) == bool(note)


@pytest.mark.parametrize(
    ("student", "note"),
    [
        ("corrupt", "quiz.ipynb is cut short, as by an unfinished upload"),
        ("misplaced", "not graded: see submitted/misplaced/quiz.ipynb"),
    ],
)
def test_a_notebook_that_cannot_be_run_gets_nothing_and_a_reason(graded, student, note):
    row = graded[0].marks()[student, "quiz"]
    assert (row["score"], row["note"]) == (0, note)


@pytest.mark.parametrize("student", ["misnamed", "helped"])
def test_a_notebook_of_another_name_or_with_modules_beside_it_is_graded(
    graded, student
):
    row = graded[0].marks()[student, "quiz"]
    assert (row["score"], row["note"]) == (7, "")


def test_grading_ends_with_a_count_of_what_needs_a_person(graded):
    stopped = sum(bool(note) for _, _, note in CLASS.values())
    # The corrupt notebook, and the misplaced one both as a file and as a missing mark.
    assert graded[1].endswith(f"{stopped + 3} submissions need a person.\n")


def test_a_corrupt_notebook_does_not_touch_the_students_other_work(graded):
    assert graded[0].marks()["corrupt", "resit"]["score"] == 7


def test_a_file_in_the_wrong_place_is_pointed_out(graded):
    clone, said = graded
    assert str(clone.root / "submitted" / "misplaced" / "quiz.ipynb") in said


def test_a_flood_of_output_is_not_kept(graded):
    kept = graded[0].root / "autograded" / "floods" / "quiz" / "quiz.ipynb"
    assert kept.stat().st_size < 100_000
