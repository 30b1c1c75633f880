"""Write every page afresh in a draft, which replaces the site only if all went well.

Only the chapters' outputs are cached. So no warning is forgotten by a second build, no
link goes stale when its target moves, and no old file lingers.
"""

import shutil
import sys
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from publishing.site import STAMP, fingerprint


def connect(app: Sphinx) -> None:
    app.connect("builder-inited", _open_draft, priority=0)
    app.connect("env-get-outdated", lambda app, env, *changes: sorted(env.found_docs))


def _open_draft(app: Sphinx) -> None:
    site = Path(app.outdir)
    # Any other folder may hold files that are not ours to replace.
    if app.builder.name != "html" or site.parent.name != "_build":
        return
    draft = site.with_name(f"{site.name}-draft")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir()
    _write_to(app, draft)
    built_from = fingerprint(Path(app.srcdir))

    def publish(app: Sphinx, error: Exception | None) -> None:
        _write_to(app, site)
        if error or (app._warncount and app.keep_going):
            shutil.rmtree(draft, ignore_errors=True)
            return
        if not app._warncount:
            (draft / STAMP).write_text(built_from, "ascii")
        replace_folder(site, draft)

    app.connect("build-finished", publish, priority=1000)


def replace_folder(site: Path, draft: Path) -> None:
    """Swap the draft in, or leave the site whole: Windows cannot move an open file."""
    old = site.with_name(f"{site.name}-old")
    shutil.rmtree(old, ignore_errors=True)
    try:
        site.rename(old)
        try:
            draft.rename(site)
        except OSError:
            old.rename(site)
            raise
    except OSError as error:
        sys.exit(f"{site} was not replaced: {error}. Close what uses it, and retry.")
    shutil.rmtree(old, ignore_errors=True)


def _write_to(app: Any, folder: Path) -> None:
    app.outdir = app.builder.outdir = type(app.outdir)(folder)
