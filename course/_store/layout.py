"""Where a course keeps its files."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

_LITTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"}


class CourseError(Exception):
    """A problem that the instructor must put right."""


@dataclass(frozen=True)
class Course:
    root: Path

    @property
    def database(self) -> str:
        return f"sqlite:///{self.root / 'gradebook.db'}"

    @property
    def log(self) -> Path:
        return self.root / "nbgrader.log"

    def source(self, assignment: str) -> Path:
        return self.root / "source" / assignment

    def submitted(self, student: str, assignment: str) -> Path:
        return self.root / "submitted" / student / assignment

    def autograded(self, student: str, assignment: str) -> Path:
        return self.root / "autograded" / student / assignment

    def unplaced(self, assignment: str) -> Path:
        return self.root / "unplaced" / assignment

    def notebooks(self, assignment: str) -> list[Path]:
        return sorted(self.source(assignment).glob("*.ipynb"))

    def assignments(self) -> list[str]:
        return [name for name in _folders(self.root / "source") if self.notebooks(name)]

    def students(self) -> list[str]:
        return _folders(self.root / "submitted")

    def submitters(self, assignment: str) -> list[str]:
        return [s for s in self.students() if self.submitted(s, assignment).is_dir()]

    def select(self, names: Sequence[str]) -> list[str]:
        known = self.assignments()
        for name in names:
            if name not in known:
                raise CourseError(
                    f"There is no assignment {name!r}. Choose from: {', '.join(known)}."
                )
        return [name for name in known if name in names or not names]

    def strays(self) -> list[Path]:
        """Whatever was handed in and is not in a folder STUDENT/ASSIGNMENT."""
        top, known = self.root / "submitted", self.assignments()
        loose = [path for path in top.glob("[!.]*") if not path.is_dir()]
        unknown = [
            path
            for path in top.glob("[!.]*/[!.]*")
            if not (path.is_dir() and path.name in known)
        ]
        paths = [*loose, *unknown, *files_in(self.root / "unplaced")]
        return sorted(path for path in paths if not is_litter([path.name]))

    def write(self, relative: Path, content: bytes) -> Path | None:
        """Write a file. If that changes it, return where the old one is kept."""
        target, kept = self.root / relative, None
        if target.is_file() and target.read_bytes() == content:
            return None
        try:
            if target.is_file():
                kept = self.keep(relative, target.read_bytes())
            write_whole(target, content)
        except PermissionError:
            raise CourseError(
                f"Cannot write {target}. If another program has it open, close it "
                "and run the command again."
            ) from None
        return kept

    def publish(self, relative: Path, content: bytes) -> Path:
        """Write a file that the instructor may have edited, and say what is kept."""
        if kept := self.write(relative, content):
            print(f"Kept the previous {relative.name} as {kept}")
        return self.root / relative

    def keep(self, relative: Path, content: bytes) -> Path:
        now = datetime.now().strftime("%Y-%m-%d_%H%M%S_%f")
        kept = self.root / "earlier" / relative.with_stem(f"{relative.stem}_{now}")
        write_whole(kept, content)
        return kept


def write_whole(path: Path, content: bytes) -> None:
    """Write a file so that an interruption leaves either the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(".draft")
    draft.write_bytes(content)
    draft.replace(path)


def is_litter(parts: Sequence[str]) -> bool:
    """Whether a path is one that an editor or an operating system leaves behind."""
    return any(
        part in _LITTER or (part.startswith(".") and part not in ("..", ".ipynb"))
        for part in parts
    )


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def work_in(folder: Path) -> list[Path]:
    return [p for p in files_in(folder) if not is_litter(p.relative_to(folder).parts)]


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name).lower())


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def _folders(parent: Path) -> list[str]:
    return sorted(path.name for path in parent.glob("[!.]*") if path.is_dir())
