"""Every number that the book quotes is tied to the value that it stands for."""

import json
import re
from functools import cache

import pytest

from harness.chapters import CHAPTERS
from harness.quotes import faults, phrases_of, prose_of, typed_numbers

every_page = pytest.mark.parametrize("page", CHAPTERS, ids=lambda path: path.stem)
phrases = cache(phrases_of)


@every_page
def test_quoted_numbers_are_those_that_the_checks_print(page):
    found = faults(prose_of(page), phrases(page))
    found += [f"a number is typed into {call}" for call in typed_numbers(page)]
    if found:
        pytest.fail("\n".join(found), pytrace=False)


@pytest.mark.parametrize(
    "wrong",
    [
        r"From 25% to 99%, at \$1,200, and 64% of 99 firms.",
        r"From 25% to 64%, at \$1,201, and 64% of 99 firms.",
        r"From 25% to 64%, at \$1,200.5, and 64% of 99 firms.",
        r"From 125% to 64%, at \$1,200, and 64% of 99 firms.",
        r"From 25% to 64%, at \$1,200, and 99% of 64 firms.",
        r"From 25% to 64%, at \$1,200, and 64% of 99 firms, or $\theta=2$.",
    ],
)
def test_a_number_is_not_vouched_for_by_one_elsewhere(wrong):
    printed = ["25% to 64%", "at $1,200", "64% of 99 firms"]
    assert not faults(r"From 25% to 64%, at \$1{,}200, and 64% of 99 firms.", printed)
    assert faults(wrong, printed)


def test_references_and_algebra_are_not_quantities():
    prose = (
        "Theorem 3.1, [(3.2)](#equation-3-2), [this](a/1.5.md), arXiv:2510.21178, "
        r"chapters 2, 3 and 7, Rose (1958), $2(1-q)^2\omega_0/4$, "
        r"$2.5 \times 10^{-7}$, $\frac{37}{2}$, Figure 2.1 and 31% or 4."
    )
    untied = [re.match(r"no check prints (\S+)", f)[1] for f in faults(prose, [])]
    assert untied == ["2.5", "7", "37", "31%", "4"]


def test_neither_a_caption_nor_a_check_vouches_for_itself(tmp_path):
    def code(source, *tags):
        return {"cell_type": "code", "source": source, "metadata": {"tags": tags}}

    chapter = tmp_path / "chapter.ipynb"
    cells = [
        code('show(caption="At 0.25.", alt=f"Level {alpha:.2f}, 3 bars.")'),
        code('print("At 0.25"); print(f"At {0.25}"); print(f"At {a:.2f}")', "check"),
    ]
    chapter.write_text(json.dumps({"cells": cells}), encoding="utf-8")
    assert len(faults(prose_of(chapter), [])) == 2
    assert typed_numbers(chapter) == ["print('At 0.25')", "print(f'At {0.25}')"]
