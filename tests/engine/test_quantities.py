import pytest

from designflood.engine.ids import IdIndex
from designflood.engine.messages import InputError
from designflood.engine.quantities import parse_durations, parse_number, parse_return_periods


@pytest.mark.parametrize(
    ("text", "number"),
    [("12,5", 12.5), ("1 059", 1059), ("1,059.5", 1059.5), ("0,059", 0.059), ("1e-3", 0.001)],
)
def test_numbers_as_people_type_them(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1,059", "1_0", "2 5", "1.2.3"])
def test_what_is_not_plainly_one_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_lists_are_sorted_without_repeats():
    assert parse_durations("1d, 30min,2 Hours, 24h,") == [0.5, 2, 24]
    assert parse_durations("1,5 h; 2 d") == [1.5, 48]
    assert parse_return_periods("100,2, 2.33") == [2, 2.33, 100]


@pytest.mark.parametrize("text", ["24", "0h", "-1d", "3 weeks"])
def test_a_duration_needs_a_size_and_a_unit(text):
    with pytest.raises(InputError, match="not a duration"):
        parse_durations(text)


def test_ids_match_loosely_only_where_that_is_safe():
    index = IdIndex({"0239482": "a", "01": "b", "001": "c", "Dam": "d"})
    found = [index.find(name) for name in ("239482", "239482.0", "01", "1", "DAM", "2394820")]
    assert found == ["a", "a", "b", None, "d", None]
