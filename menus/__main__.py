"""``python -m menus copy DIR`` gives a reader the book to work on."""

import argparse
import io
import sys
from pathlib import Path

from menus._edition import write_edition


def _main() -> None:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="python -m menus")
    copy = parser.add_subparsers(required=True, metavar="copy").add_parser(
        "copy", help="write the chapters to a folder, keeping any file already there"
    )
    copy.add_argument("folder", metavar="DIR", type=Path, help="made if it is missing")
    copy.add_argument(
        "--update",
        action="store_true",
        help="also replace outdated notebooks that you have never changed or saved",
    )
    arguments = parser.parse_args()
    try:
        folder = arguments.folder.expanduser()
        if folder.exists() and not folder.is_dir():
            sys.exit(f"Cannot copy the chapters: {folder} is a file. Name a folder.")
        done = write_edition(folder, update=arguments.update)
    except (OSError, RuntimeError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        sys.exit(f"Cannot copy the chapters to {arguments.folder}: {cause}")
    for file, action in done.items():
        print(action, file)
    if "kept your" in done.values():
        print("For a fresh copy of a notebook, rename yours and run this again.")
    print(f'Open them with: jupyter lab "{folder / "intro.ipynb"}"')


if __name__ == "__main__":
    _main()
