"""Files of experiments, as people save them."""

import io
import pickle

import pytest
from scipy.stats import chi2_contingency

import menus

HEAD = "users_a,buyers_a,users_b,buyers_b"
CLEAN = f"{HEAD}\n12000,1300,11500,1180\n800,40,820,61\n"


def read(text, columns=None):
    return menus.read_experiments(io.StringIO(text), columns)


def test_counts_give_the_pooled_z_of_b_less_a():
    tables = [[[1300, 10700], [1180, 10320]], [[40, 760], [61, 759]]]
    sizes = [chi2_contingency(t, correction=False).statistic ** 0.5 for t in tables]
    past = read(CLEAN)
    assert past.z == pytest.approx([-sizes[0], sizes[1]])
    assert past.users_b.tolist() == [11500, 820]
    assert past.belief is past.estimate is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        f"Essais d'été, 2025\n\n{CLEAN},,,\nTotal,1340,12320,1241\n# the end\n",
        "Users A;BUYERS A;usersB;Buyers-B\n12.000;1.300;11.500;1.180\n800;40;820;61",
        f'{HEAD}\n"12,000","1,300",11\xa0500,1\'180\n\n{HEAD}\n800.0, 40 ,8.2e2,61,\n',
        f'id,{HEAD},note\n#1,12000,1300,11500,1180,"a, b\nc"\n#2,800,40,820,61',
    ],
)
def test_a_file_is_read_however_it_was_saved(tmp_path, text, encoding):
    (file := tmp_path / "tests.csv").write_bytes(text.encode(encoding))
    past = menus.read_experiments(file)
    assert past.users_a.tolist() == [12000, 800]
    assert past.buyers_b.tolist() == [1180, 61]


def test_other_layouts_and_headings():
    text = "Lift;s.e.;belief\n−1,5%;0,5%;25 %\n1.200,5;600,25;0,7"
    past = read(text, {"estimate": "lift", "standard_error": "S.E."})
    assert past.z == pytest.approx([-3, 2])
    assert past.belief.tolist() == [0.25, 0.7]
    assert read("z\n1,234\n-2,5").z.tolist() == [1.234, -2.5]
    assert read("z,belief\n1,unsure", {"belief": None}).belief is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{CLEAN}5,6,5,1", "Line 4: buyers_a must be at most users_a, but is '6'"),
        (f"{CLEAN}\n5,1,0,0", "Line 5: users_b must be a whole number, at least 1"),
        (f"{CLEAN}5,0.5,5,1", "Line 4: buyers_a must be a whole number"),
        (f"{CLEAN}5,1,5", "Line 4: buyers_b must be a number, but is empty"),
        (f"{CLEAN}5,000,1,5,1", "Line 4 has more entries"),
        (f"{HEAD}\n" + "9,1,9,2\n" * 5 + "45,5,45,10", "Line 7: .* not a total"),
        ("z\n1\n#DIV/0!", "Line 3: z must be a number, but is '#DIV/0!'"),
        ("z\n1e999", "Line 2: z must be a number"),
        ('z,note\n1,"open\n2,a\n3,b', "Line 2 has a quotation mark"),
        ("z,belief\n1,80", "Line 2: belief must be from 0 to 1"),
        ("estimate,standard_error\n1,0", "standard_error must be positive"),
        ("estimate;standard_error\n1,234;5", "Line 2: .* decimal or thousands"),
        ("z,Z\n1,2", "two columns headed 'z'"),
        ("lift,p\n1,2", r"seem to be \['lift', 'p'\]. Name its own with columns="),
        ("z\n", "no experiments"),
        ("\n", "empty"),
        (f"{HEAD}\n5,0,5,0", "No z-score exists in 1 of 1 rows"),
    ],
    ids=range(17),
)
def test_what_cannot_be_trusted_is_named(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_wrong_arguments_and_sizes_are_refused():
    with pytest.raises(ValueError, match="keys of columns"):
        read(CLEAN, {"visitors": "users_a"})
    with pytest.raises(ValueError, match="column headed 'prior'"):
        read(CLEAN, {"belief": "prior"})
    with pytest.raises(ValueError, match="Save it as CSV"):
        menus.read_experiments(io.BytesIO(b"PK\x03\x04"))
    with pytest.raises(TypeError, match="a path or an open file"):
        menus.read_experiments([1.0])
    with pytest.raises(ValueError, match="5 million rows"):
        read("z\n" + "1\n" * 5_100_000)


def test_a_row_without_buyers_is_left_out_aloud():
    with pytest.warns(UserWarning, match="1 of 3 rows, first on line 4"):
        past = read(f"{CLEAN}50,0,60,0")
    assert len(past) == len(past.users_a) == 2


def test_the_result_is_read_only_and_pickles():
    past = pickle.loads(pickle.dumps(read(CLEAN)))
    assert repr(past) == repr(read(CLEAN)) and repr(past).startswith("2 experiments")
    assert not past.z.flags.writeable
