"""Start a course in a folder of its own."""

import shutil

from course._store.layout import Course, work_in, write_whole

_SHARED = ("nbgrader_config.py", "tools.py", ".gitignore")


def start_course(course: Course, kit: Course) -> None:
    """Copy the assignments once, so that an update of the kit leaves them alone."""
    source, draft = course.root / "source", course.root / ".source"
    for name in _SHARED:
        if not (course.root / name).exists() and (kit.root / name).exists():
            write_whole(course.root / name, (kit.root / name).read_bytes())
    if source.exists():
        return
    shutil.rmtree(draft, ignore_errors=True)  # An interrupted run may have left it.
    draft.mkdir(parents=True)
    for path in work_in(kit.root / "source"):
        write_whole(draft / path.relative_to(kit.root / "source"), path.read_bytes())
    draft.rename(source)
    print(f"Started a course. Its own assignments, with their answers, are in {source}")
