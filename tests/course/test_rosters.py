"""Reading class lists, and telling whose folder is whose."""

import pytest

from course._marks.roster import read_roster
from course._read.tables import number_in
from course._store.layout import CourseError
from course._store.receipt import Receipt


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("student_id,name\n007,Zoë A\n8,Ben B\n", "utf-8-sig"),
        ("Student ID\tName\r\n007\tZoë A\r\n8\tBen B\r\n", "utf-16"),
        ("sep=;\nMy class\n\nName ; ID\nZoë A ; 007\n;\nBen B;8\nBen B;8", "cp1252"),
        ("id,first_name,last_name\r007,Zoë,A\r8,Ben,B\r", "utf-8"),
    ],
)
def test_a_roster_is_read_however_it_was_saved(tmp_path, text, encoding):
    (path := tmp_path / "list.csv").write_bytes(text.encode(encoding))
    members = read_roster(path).members
    assert [(one.number, one.name) for one in members] == [
        ("007", "Zoë A"),
        ("8", "Ben B"),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ada\nben\n", "needs a line of headings"),
        ("id,name\n", "lists no students"),
        ("id,name\n1,Ada\n1,Ben\n", "line 3: Ada also has id 1"),
        ("id,name\n1,Lovelace, Ada\n", "line 2: it has more fields"),
        ('id,name\n1,"Ada\n2,Ben\n', "quotation mark"),
        ("id,name\n,Ada\n", "line 2: '' is not"),
        ("id,name\n2.04E+11,Ada\n", "a spreadsheet has rounded"),
        ("PK\x03\x04", "Save it as CSV"),
    ],
)
def test_a_faulty_roster_is_refused_with_the_cause(tmp_path, text, cause):
    (path := tmp_path / "list.csv").write_bytes(text.encode())
    with pytest.raises(CourseError, match=cause):
        read_roster(path)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[(text, 10) for text in ("10", "10.000", "10,000", "10.00000", "10,0")],
        *[(text, 1000.5) for text in ("1,000.50", "1.000,50", "1\u00a0000,50")],
        *[(text, None) for text in ("", "EX", "7%", "nan", "1.2.3")],
    ],
)
def test_a_systems_numbers_are_read_in_any_country(text, number):
    assert number_in(text) == number


def test_folders_are_matched_however_a_disk_made_them_be_named(tmp_path):
    (path := tmp_path / "list.csv").write_bytes(b"id\naux\nAda\nada\nben\n")
    folders = dict.fromkeys(["aux_", "Ada", "ada~1f2e", "BEN", "ADA"], Receipt())
    matches = read_roster(path).match(folders)
    assert {folder: member.number for folder, member in matches.items()} == {
        "aux_": "aux",
        "Ada": "Ada",
        "ada~1f2e": "ada",
        "BEN": "ben",
    }
