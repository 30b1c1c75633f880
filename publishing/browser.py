"""Find and start Chromium, or a browser that is built on it."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from publishing import BuildError

NO_CHROMIUM = (
    "Found no Chromium, Chrome or Edge. Install one (apt install chromium), or set the "
    "environment variable MENUS_BROWSER to the path of its program."
)
_COMMANDS = "chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge"
_MAC_APPS = "Chromium", "Google Chrome", "Microsoft Edge"
_WINDOWS_FOLDERS = "LOCALAPPDATA", "PROGRAMFILES", "PROGRAMFILES(X86)"
_WINDOWS_PROGRAMS = (
    "Chromium/Application/chrome.exe",
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
)


def find_chromium() -> str | None:
    """Return the browser that MENUS_BROWSER names, or else any that is installed."""
    if not (chosen := os.environ.get("MENUS_BROWSER")):
        return next(filter(None, map(shutil.which, _usual_places())), None)
    if program := shutil.which(os.path.expanduser(chosen)):
        return program
    raise BuildError(f"MENUS_BROWSER names {chosen}, which is not a program.")


def _usual_places() -> Iterator[str]:
    yield from _COMMANDS
    for folder in Path("/Applications"), Path.home() / "Applications":
        yield from (f"{folder}/{app}.app/Contents/MacOS/{app}" for app in _MAC_APPS)
    for root in filter(None, map(os.environ.get, _WINDOWS_FOLDERS)):
        yield from (str(Path(root, program)) for program in _WINDOWS_PROGRAMS)


@contextmanager
def chromium() -> Iterator[Browser]:
    if (program := find_chromium()) is None:
        raise BuildError(NO_CHROMIUM)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)
