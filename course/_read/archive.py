"""The files of a download, read into memory within limits on their size and number."""

import io
import re
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from course._store.layout import CourseError, is_litter, paths_in, portable

MOST_MEGABYTES = 500
_MOST_FILES = 20_000
_UTF8_NAME = 0x800
_ENCRYPTED = 0x1
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)

Problems = list[tuple[str, str]]  # files that were not placed, each with its cause


@dataclass(frozen=True)
class Entry:
    parts: tuple[str, ...]
    content: bytes
    time: float

    @property
    def path(self) -> str:
        return "/".join(self.parts)


@dataclass
class Reader:
    """Counts all that it reads, inner archives included, against one limit."""

    megabytes: float = MOST_MEGABYTES
    refused: Problems = field(default_factory=list)
    _size: int = 0
    _files: int = 0

    def read(self, path: Path) -> list[Entry]:
        try:
            if path.is_dir():
                return self._folder(path)
            if path.suffix.lower() == ".ipynb":
                return [self._file(path, path.parent)]
            with zipfile.ZipFile(path) as archive:
                return self._members(archive, "")
        except zipfile.BadZipFile:
            raise CourseError(
                f"{path} is not a whole zip file. Download it again or, if it is "
                "another kind of archive, unpack it and give the folder."
            ) from None
        except OSError as error:
            cause = f"{error.filename}: {error.strerror}"
            raise CourseError(f"Cannot read {cause}.") from None

    def opened(self, entry: Entry) -> list[Entry]:
        """The files in a student's own zip, or else just the entry."""
        if entry.parts[-1].lower().endswith(".zip"):
            with (
                suppress(*_BROKEN_ZIP),
                zipfile.ZipFile(io.BytesIO(entry.content)) as z,
            ):
                if members := self._members(z, f"{entry.path}/"):
                    folder = entry.parts[:-1]
                    return [replace(m, parts=folder + m.parts) for m in members]
        return [entry]

    def _folder(self, folder: Path) -> list[Entry]:
        entries = []
        for path in paths_in(folder):
            if path.is_symlink():
                name = path.relative_to(folder).as_posix()
                self.refused.append((name, "it is a link"))
            elif path.is_file():
                entries.append(self._file(path, folder))
        return entries

    def _file(self, path: Path, folder: Path) -> Entry:
        self._count([path.stat().st_size])
        parts = tuple(map(portable, path.relative_to(folder).parts))
        return Entry(parts, path.read_bytes(), path.stat().st_mtime)

    def _members(self, archive: zipfile.ZipFile, within: str) -> list[Entry]:
        self._count([member.file_size for member in archive.infolist()])
        entries = []
        for member in archive.infolist():
            name = _name(member)
            parts = [part for part in name.split("/") if part not in ("", ".")]
            if name.endswith("/") or not parts or is_litter(parts):
                continue
            if ".." in parts or re.match(r"/|[A-Za-z]:/", name):
                cause = "its path leads out of the archive"
            elif member.flag_bits & _ENCRYPTED:
                cause = "it needs a password"
            elif (content := _content(archive, member)) is None:
                cause = "it is damaged, or compressed in a way that cannot be read"
            else:
                entries.append(
                    Entry(tuple(map(portable, parts)), content, _time(member))
                )
                continue
            self.refused.append((within + name, cause))
        return entries

    def _count(self, sizes: list[int]) -> None:
        self._size += sum(sizes)
        self._files += len(sizes)
        if self._size > self.megabytes * 1e6:
            raise CourseError(
                f"Nothing was collected: the download unpacks to more than "
                f"{self.megabytes:g} MB. If you expect that, raise --max-size."
            )
        if self._files > _MOST_FILES:
            raise CourseError(
                f"Nothing was collected: the download holds more than {_MOST_FILES:,} "
                "files. Unpack it, remove what is not coursework, and give the folder."
            )


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes | None:
    # Only for these methods does zipfile stop unpacking at the size that was declared.
    if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        with suppress(*_BROKEN_ZIP), archive.open(member) as file:
            return file.read(member.file_size + 1)
    return None


def _name(member: zipfile.ZipInfo) -> str:
    name = member.filename
    # Many programs write UTF-8 without saying so.
    if not member.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def _time(member: zipfile.ZipInfo) -> float:
    try:
        return datetime(*member.date_time).timestamp()
    except ValueError:
        return 0.0
