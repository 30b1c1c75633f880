"""Build the site, and add the whole book to it as statistical-menus.pdf."""

import argparse
import sys

from publishing import PROJECT, BuildError
from publishing.browser import chromium
from publishing.pdf import add_pdf
from publishing.site import build


def main() -> None:
    argparse.ArgumentParser(
        "python -m publishing.pdf", description=__doc__
    ).parse_args()
    try:
        with chromium() as browser:
            site = build(PROJECT)
            print("Printing the book.", flush=True)
            file = add_pdf(browser, PROJECT, site)
    except BuildError as error:
        sys.exit(f"\n{error}\n\nThe PDF was not written.")
    print(f"Open {file.as_uri()}")


if __name__ == "__main__":
    main()
