import pytest

from seisproc.errors import InputError
from seisproc.io.tables import parse_table


def test_thousands_marks_are_read_only_where_the_table_proves_them():
    assert parse_table("t", "a;b\n1,5;1.234,5\n2;2.000").numbers(1).tolist() == [1234.5, 2000]
    with pytest.raises(InputError, match="decimal mark"):
        parse_table("t", "a\tb\n1\t1,234\n2\t2,000").numbers(1)


def test_units_under_the_names_are_heeded():
    assert parse_table("t.csv", "station,x\n,ft\n1,2\n2,3").names == ["station", "xft"]


@pytest.mark.parametrize("first", ["-4,", ",1", "#N/A,1", "about 4,1"])
def test_a_faulty_first_row_is_neither_title_nor_comment(first):
    found = parse_table("t.csv", f"time_ms,amplitude\n{first}\n0,1\n2,1")
    with pytest.raises(InputError, match="line 2: expected a number"):
        [found.numbers(column) for column in (0, 1)]


def test_units_in_brackets_do_not_shift_titles_between_spaces():
    table = parse_table("t", "station X (ft) Y (ft)\n- - -\n1 2 3\n2 3 4")
    assert table.titles == ["station", "X (ft)", "Y (ft)"]


@pytest.mark.parametrize(
    "text", ["no x y z\n1 2 3\n2 3 4", "a,b\n(4),(1)\n2,3", "a,b\n1x,2x\n2x,3x"]
)
def test_rows_that_do_not_suit_their_header_are_refused(text):
    with pytest.raises(InputError, match="line 2"):
        parse_table("t", text).numbers(0)
