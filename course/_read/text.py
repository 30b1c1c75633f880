"""Text from bytes, however an editor or a spreadsheet saved it."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress

import charset_normalizer

_NOT_ASCII = re.compile(rb"[\x80-\xff]")
# Windows' code pages. The detector knows many more, and prefers rare ones too often.
_CODE_PAGES = [f"cp{n}" for n in (1251, 1253, 1255, 1256, 874, 932, 936, 949, 950)]


def readings(content: bytes) -> Iterator[tuple[str, str]]:
    """Each plausible text, likeliest first, with its encoding if that is a guess."""
    marked = json.detect_encoding(content)
    try:
        text = content.decode(marked)
    except UnicodeDecodeError as error:
        text = content.decode(marked, "replace")
        faults = text.count("\ufffd")
        mostly_sound = sum(not letter.isascii() for letter in text) >= 3 * faults
        if marked != "utf-8" or mostly_sound or "end of data" in error.reason:
            yield text, marked
        if marked != "utf-8":
            return
    else:
        yield text.lstrip("\ufeff"), ""
        return
    for encoding in _guesses(content):
        with suppress(UnicodeDecodeError):
            yield content.decode(encoding), encoding


def _guesses(content: bytes) -> list[str]:
    # Accents come one or two at a time, and other scripts in whole words.
    lines = [line for line in content.splitlines() if _NOT_ASCII.search(line)]
    sample = b"\n".join(lines)[:100_000]
    matches = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES)
    detected = [match.encoding for match in matches]
    western = ["cp1252", "mac_roman"]
    in_words = re.search(rb"[\x80-\xff]{4}", sample)
    likely = [*detected, *western] if in_words else [*western, *detected]
    return list(dict.fromkeys([*likely, *_CODE_PAGES]))
