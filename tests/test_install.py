"""The wheel, used from outside the checkout."""

import json
import os
import subprocess
import sys
import zipfile
from importlib.metadata import Distribution

import pytest

import menus
from menus._edition import reader_edition
from publishing import PROJECT

CHAPTERS = sorted(path.name for path in (PROJECT / "book").glob("*.ipynb"))


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=PROJECT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


@pytest.fixture
def python(installed, tmp_path):
    def run(*arguments, **environment):
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(installed)} | environment,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )

    return run


def test_the_wheel_holds_the_typed_package_and_the_chapters_and_no_more(installed):
    assert {path.name.split("-")[0] for path in installed.iterdir()} == {
        "menus",
        "statistical_menus",
    }
    assert (installed / "menus" / "py.typed").exists()
    assert sorted(path.name for path in installed.rglob("*.ipynb")) == CHAPTERS


def test_the_wheel_holds_no_assignment(installed):
    files = [path for path in installed.rglob("*") if path.is_file()]
    assert installed / "menus" / "__init__.py" in files
    assert not (installed / "course").exists()
    assert not any(b'"nbgrader": {' in path.read_bytes() for path in files)


def test_a_plain_install_needs_only_numpy_and_scipy(installed, python):
    needs = Distribution.at(next(installed.glob("*.dist-info"))).requires
    assert [need.split(">")[0] for need in needs if "extra" not in need] == [
        "numpy",
        "scipy",
    ]
    loaded = python(
        "-c", "import sys, menus; print(menus.__file__, *sys.modules)"
    ).stdout
    assert loaded.startswith(str(installed))
    extras = {"matplotlib", "ipywidgets", "IPython", "pandas", "tqdm"}
    slow_in_a_browser = {"scipy.optimize", "scipy.stats"}
    assert not (extras | slow_in_a_browser) & set(loaded.split())


@pytest.mark.parametrize("module", ["plots", "explore"])
def test_a_picture_without_the_extra_says_what_to_install(python, module):
    result = python(
        "-c", f"import sys, menus; sys.modules['matplotlib'] = None; menus.{module}"
    )
    assert "ImportError" in result.stderr and "[book]" in result.stderr


def test_a_copied_chapter_runs(python, tmp_path):
    assert python("-m", "menus", "copy", "my/book").returncode == 0
    copied = {path.name: path.read_bytes() for path in tmp_path.glob("my/book/*")}
    assert copied == reader_edition(PROJECT / "book")
    # `jupyter execute` would read the notebook in the system's encoding.
    run = "-m", "nbconvert", "--to=notebook", "--execute", "--inplace"
    result = python(*run, f"my/book/{CHAPTERS[0]}")
    assert result.returncode == 0, result.stderr
    assert "widget-view" in (tmp_path / "my/book" / CHAPTERS[0]).read_text("utf-8")


def test_copy_keeps_a_readers_work_and_restores_what_is_missing(python, tmp_path):
    (tmp_path / CHAPTERS[0]).write_text("my notes")
    result = python("-m", "menus", "copy", ".")
    assert f"kept your {CHAPTERS[0]}" in result.stdout
    assert (tmp_path / CHAPTERS[0]).read_text() == "my notes"
    assert f"wrote {CHAPTERS[1]}" in result.stdout
    assert json.loads((tmp_path / CHAPTERS[1]).read_bytes())["cells"]


def test_copy_needs_none_of_the_extras(python, tmp_path):
    result = python(
        "-c",
        "import runpy, sys; sys.modules.update(matplotlib=None, IPython=None);"
        "sys.argv[1:] = 'copy', '.'; runpy.run_module('menus', run_name='__main__')",
    )
    assert result.returncode == 0, result.stderr
    assert (tmp_path / "api.ipynb").exists()


@pytest.mark.parametrize(
    "name", ["notes", "n" * 300, "notes/inside"], ids=lambda n: n[:12]
)
def test_copy_to_an_impossible_folder_is_refused_in_a_sentence(python, tmp_path, name):
    (tmp_path / "notes").write_text("mine")
    result = python("-m", "menus", "copy", name)
    assert result.returncode == 1
    assert result.stderr.startswith("Cannot copy") and result.stderr.count("\n") == 1


def test_copy_takes_a_name_that_the_console_cannot_print(python, tmp_path):
    result = python("-m", "menus", "copy", "統計", PYTHONIOENCODING="cp1252")
    assert (result.returncode, result.stderr) == (0, "")
    assert (tmp_path / "統計" / "intro.ipynb").exists()


def test_the_wheel_has_the_packages_version(installed):
    wheel = Distribution.at(next(installed.glob("*.dist-info")))
    assert wheel.version == menus.__version__ != "0.1.0"
