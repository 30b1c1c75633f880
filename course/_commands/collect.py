"""File a learning system's download under ``submitted/``."""

import os
from collections import defaultdict
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from course._read.archive import MOST_MEGABYTES, Entry, Reader
from course._store.layout import Course, CourseError, counted, work_in
from course._store.receipt import Arrival, Receipt
from course._systems.plain import Claim, Owner, claims, student_id


def collect(
    course: Course,
    assignment: str,
    download: Path,
    late: bool = False,
    megabytes: float = MOST_MEGABYTES,
) -> None:
    reader = Reader(megabytes)
    entries = reader.read(download)
    if len(entries) == 1:  # The class's download may have been zipped once more.
        inner = (apart := Reader(megabytes)).opened(entries[0])
        owners = {c.owner for c in claims(course, assignment, inner) if c}
        if len(owners) > 1 and all(owner.system for owner in owners):
            entries, reader = inner, apart
    if not entries and not reader.refused:
        raise CourseError(f"{download} holds no files.")
    work: dict[Owner, list[Claim]] = defaultdict(list)
    nameless = []
    # Everything is read before anything is written, so a refusal leaves no trace.
    for entry, claim in zip(entries, claims(course, assignment, entries), strict=True):
        if claim is None:
            nameless.append(entry)
        else:
            work[claim.owner] += _unpacked(claim, reader)
    known = _known_students(course, assignment)
    changed = 0
    for owner, files in sorted(work.items(), key=lambda item: item[0].name):
        student = known.get((owner.system, owner.number)) or _new_id(owner)
        if events := _file(course, student, assignment, files, late, reader.refused):
            print(f"{student}: {'; '.join(events)}")
            changed += 1
    problems = reader.refused + _set_aside(course, assignment, nameless)
    for path, cause in problems:
        print(f"Not placed: {path!r}, since {cause}")
    print(
        f"{assignment}: {counted(len(work), 'student')} in the download, {changed} "
        f"with something new. {counted(len(problems), 'file')} not placed."
    )


def _unpacked(claim: Claim, reader: Reader) -> list[Claim]:
    files = [replace(claim, entry=entry) for entry in reader.opened(claim.entry)]
    if claim.owner.system:  # A student must not set the time of the hand-in.
        files = [file for file in files if file.entry.parts != ("timestamp.txt",)]
    if claim.timestamp:
        stamp = Entry(("timestamp.txt",), claim.timestamp.encode(), claim.entry.time)
        files.append(replace(claim, entry=stamp))
    return files


def _known_students(course: Course, assignment: str) -> dict[tuple[str, str], str]:
    """Ids by the system's number, so that a change of name makes no second student."""
    known = {}
    for name in course.assignments():
        for student in course.submitters(name):
            receipt = Receipt.of(course.submitted(student, name))
            # Moodle numbers the class afresh for each assignment.
            if receipt.system == "canvas" or (receipt.system and name == assignment):
                known[receipt.system, receipt.number] = student
    return known


def _new_id(owner: Owner) -> str:
    return student_id(owner.name, owner.number) if owner.system else owner.name


def _file(
    course: Course,
    student: str,
    assignment: str,
    files: list[Claim],
    late: bool,
    refused: list[tuple[str, str]],
) -> list[str]:
    """Put one student's files in place, and say what changed."""
    folder = course.submitted(student, assignment)
    receipt, owner = Receipt.of(folder), files[0].owner
    if owner.system:
        receipt = Receipt(owner.system, owner.name, owner.number, receipt.files)
    download = 1 + max((file.download for file in receipt.files.values()), default=0)
    events = []
    for claim in sorted(files, key=lambda claim: (claim.upload, claim.entry.time)):
        target, name = folder.joinpath(*claim.entry.parts), claim.entry.path
        if not target.resolve().is_relative_to(folder.resolve()):
            refused.append((f"{student}/{name}", "a link leads out of the folder"))
            continue
        digest = sha256(claim.entry.content).hexdigest()
        arrival = Arrival([digest], download, claim.upload, claim.entry.time)
        arrival.late = claim.late or late
        try:
            event = _place(course, target, claim.entry, arrival, receipt)
        except OSError as error:
            refused.append((f"{student}/{name}", f"writing failed: {error.strerror}"))
            continue
        if event:
            events.append(f"{name} ({event}{', late' if arrival.late else ''})")
            receipt.save(folder)
    return events


def _place(
    course: Course, target: Path, entry: Entry, arrival: Arrival, receipt: Receipt
) -> str:
    relative, (digest,) = target.relative_to(course.root), arrival.digests
    before = receipt.files.get(entry.path)
    if before and target.is_file():
        if digest == before.digests[-1]:  # The file may since have been mended by hand.
            # Canvas drops its mark of lateness when an extension is granted.
            same_upload = arrival.upload and arrival.upload == before.upload
            if same_upload and before.late != arrival.late:
                before.late = arrival.late
                return "the same file" if arrival.late else "no longer late"
            return ""
        is_newer = (arrival.upload, arrival.time) > (before.upload, before.time)
        if digest in before.digests and not is_newer:
            return ""
        if 0 < arrival.upload < before.upload:
            course.keep(relative, entry.content)
            before.digests.insert(0, digest)
            return "older than the one here, so put in earlier/"
    kept = course.write(relative, entry.content)
    os.utime(target, (entry.time, entry.time))
    arrival.digests = [*(before.digests if before else []), digest]
    receipt.files[entry.path] = arrival
    return "replaces one that is kept in earlier/" if kept else "new"


def _set_aside(
    course: Course, assignment: str, entries: list[Entry]
) -> list[tuple[str, str]]:
    """Copy files of no known owner to ``unplaced/``, where `grade` will count them."""
    filed = {
        sha256(path.read_bytes()).digest()
        for name in (course.assignments() if entries else [])
        for student in course.submitters(name)
        for path in work_in(course.submitted(student, name))
    }
    problems = []
    others = set(course.assignments()) - {assignment}
    for entry in entries:
        if others.intersection(entry.parts):
            problems.append((entry.path, "it is in another assignment's folder"))
            continue
        target = course.unplaced(assignment).joinpath(*entry.parts)
        cause = "its name does not say whose it is"
        if sha256(entry.content).digest() in filed:
            problems.append((entry.path, f"{cause}; a student already has the same"))
            continue
        course.write(target.relative_to(course.root), entry.content)
        problems.append((entry.path, f"{cause}; there is a copy in {target.parent}"))
    return problems
