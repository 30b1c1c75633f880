"""Every explorer of the book, as a reader of the edition meets it."""

import re

import pytest

from harness.chapters import CHAPTERS, corners, explorers_in
from menus._edition import reader_edition
from menus.explore._widget import live_widget
from publishing.states import check_size


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_explorers_reach_every_corner_after_the_notebook_has_run(
    path, tmp_path, tmp_path_factory, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    # This runs the reader's edition, which may need no check and no solution.
    edition = tmp_path_factory.mktemp("edition") / path.name
    edition.write_bytes(reader_edition()[path.name])
    # The site draws frames straight after the cell, and JupyterLab much later.
    published = {
        explorer: {
            at: explorer._html(explorer._frame_at(at)) for at in corners(explorer)
        }
        for explorer in explorers_in(edition, to_the_end=True)
    }
    assert published, "a chapter needs an explorer"
    assert list(tmp_path.iterdir()) == [], "a chapter must not write files"

    for explorer, pictures in published.items():
        check_size(explorer)
        assert len(set(pictures.values())) > 1, f"nothing moves in {explorer}"
        controls, picture, _ = live_widget(explorer).children
        for corner, expected in pictures.items():
            for control, position in zip(controls.children, corner, strict=True):
                control.index = position
            same = picture.value == expected
            assert same, f"{explorer} is random at {corner}, or a later cell changed it"
            readout = expected.rpartition("menus-readout")[2]
            assert not re.search(r"\bnan\b", readout), f"{explorer} at {corner}"
