"""Fetching the runtime, from folders and a server that stand in for the real ones."""

import hashlib
import json
import zipfile

import pytest

from harness.serving import serving
from publishing import PROJECT, BuildError
from publishing.lite import runtime
from publishing.lite.wheels import write_wheels

WHEEL = "numpy-1-wasm32.whl"


@pytest.fixture
def release(tmp_path, monkeypatch):
    """A folder with the one wheel of a very small Pyodide."""

    def interpreter(folder):
        for name in runtime._INTERPRETER:
            (folder / name).write_text(name)
        digest = hashlib.sha256(b"numpy").hexdigest()
        numpy = {"file_name": WHEEL, "sha256": digest, "depends": []}
        return {"info": {"python": "3.14"}, "packages": {"numpy": numpy, "sympy": {}}}

    monkeypatch.setattr(runtime, "_fetch_interpreter", interpreter)
    monkeypatch.setattr(runtime, "_fetch_pure_wheels", lambda *_: None)
    monkeypatch.setattr(runtime, "AT_START", ["numpy"])
    monkeypatch.setattr(runtime, "_ON_IMPORT", [])
    folder = tmp_path / "release"
    folder.mkdir()
    (folder / WHEEL).write_bytes(b"numpy")
    return folder


def test_wheels_come_from_the_release_unless_a_folder_is_named(
    release, tmp_path, monkeypatch
):
    assert runtime.runtime_in(tmp_path) is None
    with serving(release) as address:
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(runtime, "DISTRIBUTION", f"{address}/")
        folder = runtime.fetch_runtime(tmp_path, None)
    assert runtime.runtime_in(tmp_path) == folder
    assert (folder / WHEEL).read_bytes() == b"numpy"
    assert [*json.loads((folder / runtime.LOCK).read_bytes())["packages"]] == ["numpy"]


def test_a_wrong_or_missing_wheel_is_named_and_leaves_nothing(release, tmp_path):
    (release / WHEEL).write_bytes(b"another numpy")
    with pytest.raises(BuildError, match=f"{WHEEL} from .* SHA-256"):
        runtime.fetch_runtime(tmp_path, release)
    (release / WHEEL).unlink()
    with pytest.raises(BuildError, match=f"(?s)Could not get {WHEEL}.*PYODIDE_WHEELS"):
        runtime.fetch_runtime(tmp_path, release)
    with pytest.raises(BuildError, match="not a folder"):
        runtime.fetch_runtime(tmp_path, tmp_path / "absent")
    assert list((tmp_path / "_build").iterdir()) == []


def test_a_sound_runtime_is_kept_and_a_damaged_one_is_replaced(release, tmp_path):
    folder = runtime.fetch_runtime(tmp_path, release)
    assert runtime.fetch_runtime(tmp_path, tmp_path / "not needed") == folder
    (folder / "pyodide.asm.wasm").write_text("cut short")
    with pytest.raises(BuildError, match="make runtime"):
        runtime.runtime_in(tmp_path)
    runtime.fetch_runtime(tmp_path, release)
    assert (folder / "pyodide.asm.wasm").read_text() == "pyodide.asm.wasm"


def test_a_runtime_of_another_version_is_not_published(release, tmp_path, monkeypatch):
    runtime.fetch_runtime(tmp_path, release)
    monkeypatch.setattr(runtime, "VERSION", "315.0.0")
    with pytest.raises(BuildError, match="out of date"):
        runtime.runtime_in(tmp_path)


def test_our_wheels_are_the_same_each_time_and_say_nothing_of_the_machine(tmp_path):
    entries = write_wheels(tmp_path)
    assert write_wheels(tmp_path / "again") == entries
    with zipfile.ZipFile(tmp_path / entries["statistical-menus"]["file_name"]) as wheel:
        files = {name: wheel.read(name) for name in wheel.namelist()}
    assert files["menus/_menu.py"] == (PROJECT / "menus" / "_menu.py").read_bytes()
    assert not any(b"file://" in files[name] for name in files if ".dist-info" in name)
