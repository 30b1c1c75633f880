"""The project's own files agree with its code and with one another."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

import menus
from publishing import PROJECT
from publishing.execution import code_of

SETTINGS = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))
PACKAGE = SETTINGS["project"]["dependencies"]
READERS = PACKAGE + SETTINGS["project"]["optional-dependencies"]["book"]
OURS = {"menus", "publishing", "course", "benchmarks", "harness", "tests"}
OURS |= {"assignment_checks"}  # made by each assignment's first cell


def group(name):
    for entry in SETTINGS["dependency-groups"][name]:
        yield from [entry] if isinstance(entry, str) else group(entry["include-group"])


def names(requirements):
    return {canonicalize_name(Requirement(each).name) for each in requirements}


def imports(file):
    is_notebook = file.suffix == ".ipynb"
    for source in code_of(file) if is_notebook else [file.read_text(encoding="utf-8")]:
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def pins(file):
    text = (PROJECT / file).read_text(encoding="utf-8")
    return re.findall(r"(?m)^([\w.-]+)==(\S+)", text)


@pytest.fixture(scope="module")
def providers():
    return packages_distributions()


@pytest.mark.parametrize(
    ("pattern", "groups"),
    [
        ("menus/**/*.py", []),
        ("book/*.ipynb", []),
        ("assignments/source/*/*.ipynb", []),
        ("assignments/*.py", ["course"]),
        ("course/**/*.py", ["course"]),
        ("publishing/**/*.py", ["site", "pdf"]),
        ("benchmarks/*.py", ["site", "course", "test"]),
        ("harness/*.py", ["site", "test"]),
        ("tests/**/*.py", ["site", "course", "test"]),
        ("conftest.py", ["test"]),
    ],
)
def test_what_is_imported_is_declared(pattern, groups, providers):
    declared = names([*READERS, *(entry for name in groups for entry in group(name))])
    files = sorted(PROJECT.glob(pattern))
    assert files
    undeclared = {
        f"{file.relative_to(PROJECT)} imports {module}"
        for file in files
        for module in set(imports(file)) - OURS - sys.stdlib_module_names
        if declared.isdisjoint(names(providers.get(module, [])))
    }
    assert not undeclared


@pytest.mark.parametrize(
    ("file", "groups"),
    [("requirements.txt", ["site", "course", "test"]), (".ci/oldest.txt", ["oldest"])],
)
def test_the_pins_cover_what_is_declared(file, groups):
    for entry in [*READERS, *(entry for name in groups for entry in group(name))]:
        wanted = Requirement(entry)
        found = [v for name, v in pins(file) if name == canonicalize_name(wanted.name)]
        assert found, f"{file} lacks {entry}: run the command in its header"
        assert all(version in wanted.specifier for version in found), entry


@pytest.mark.parametrize(
    "library", ["numpy", "scipy", "matplotlib", "ipython", "ipywidgets", "pandas"]
)
def test_the_oldest_versions_tested_are_the_lower_bounds(library):
    (wanted,) = (r for r in map(Requirement, READERS) if r.name == library)
    (bound,) = (each.version for each in wanted.specifier if each.operator == ">=")
    assert Version(dict(pins(".ci/oldest.txt"))[library]) == Version(bound)


def test_the_citation_describes_this_release():
    citation = yaml.safe_load((PROJECT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == menus.__version__
    assert citation["license"] == SETTINGS["project"]["license"]
    assert citation["authors"][0]["name"] in (PROJECT / "LICENSE").read_text("utf-8")


def test_the_pages_workflow_publishes_the_site_with_its_pdf():
    workflow = yaml.safe_load((PROJECT / ".github/workflows/pages.yml").read_text())
    *_, build, upload = workflow["jobs"]["build"]["steps"]
    assert (build["run"], upload["with"]["path"]) == ("make pdf", "_build/html")
    assert workflow["jobs"]["deploy"]["needs"] == "build"


def test_every_version_in_the_pages_is_the_packages():
    pages = [
        PROJECT / "README.md",
        *PROJECT.glob("docs/*.md"),
        *PROJECT.glob("book/*.*"),
    ]
    text = "".join(page.read_text("utf-8") for page in pages)
    assert set(re.findall(r"statistical_menus-(\d[\d.]*)-", text)) == {
        menus.__version__
    }


def test_the_workflow_of_tests_covers_three_systems_and_the_oldest_python():
    text = (PROJECT / ".github/workflows/tests.yml").read_text("utf-8")
    matrix = yaml.safe_load(text)["jobs"]["test"]["strategy"]["matrix"]
    assert {name.split("-")[0] for name in matrix["os"]} == {
        "ubuntu",
        "macos",
        "windows",
    }
    assert f">={matrix['python'][0]}" == SETTINGS["project"]["requires-python"]
