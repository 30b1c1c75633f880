"""The browser is found where each desktop keeps it."""

from pathlib import Path

import pytest

from publishing import BuildError
from publishing.browser import find_chromium

pytestmark = pytest.mark.skipif(
    Path("/Applications").exists(), reason="this Mac's own browser would be found"
)


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Make a computer with no browser, and return a function that installs one."""
    for name in "PATH", "HOME", "LOCALAPPDATA", "PROGRAMFILES", "PROGRAMFILES(X86)":
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.delenv("MENUS_BROWSER", raising=False)

    def installed(path):
        program = tmp_path / path
        program.parent.mkdir(parents=True, exist_ok=True)
        program.touch(0o755)
        return program

    return installed


@pytest.mark.parametrize(
    "path",
    [
        pytest.param("PATH/google-chrome", marks=pytest.mark.skipif("os.name == 'nt'")),
        pytest.param(
            "HOME/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
            marks=pytest.mark.skipif("os.name == 'nt'"),
        ),
        "LOCALAPPDATA/Google/Chrome/Application/chrome.exe",
        "PROGRAMFILES(X86)/Microsoft/Edge/Application/msedge.exe",
    ],
)
def test_an_installed_browser_is_found(install, path):
    assert find_chromium() is None
    program = install(path)
    assert Path(find_chromium()) == program


def test_a_setting_overrides_the_search_and_a_wrong_one_is_named(install, monkeypatch):
    install("PROGRAMFILES/Google/Chrome/Application/chrome.exe")
    mine = install("elsewhere/brave.exe")
    monkeypatch.setenv("MENUS_BROWSER", str(mine))
    assert Path(find_chromium()) == mine
    mine.unlink()
    with pytest.raises(BuildError, match=r"MENUS_BROWSER names .*brave\.exe"):
        find_chromium()
