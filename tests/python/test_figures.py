"""Numbers and places as people write them."""

from decimal import ROUND_FLOOR

import pytest

from mwcore._figures import in_words, located


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (4.269654571e10, "42.7 billion"),
        (-2e6, "-2 million"),
        (999_999.7, "1 million"),
        (999.6e6, "1 billion"),
        (4.2e15, "4,200 trillion"),
        (123_456.4, "123,456"),
        (1200, "1,200"),
        (12.345, "12.3"),
        (0.012345, "0.0123"),
        (-0.0, "0"),
        (1.234e-9, "1.23e-9"),
        (1e300, "1e+300"),
        (float("inf"), "inf"),
    ],
)
def test_a_number_in_words(value, text):
    assert in_words(value) == text


def test_a_bound_is_rounded_down():
    assert in_words(4.269654571e10, rounding=ROUND_FLOOR) == "42.6 billion"


def test_a_center_away_from_its_row_says_how_far():
    labels = [located("X", way, "km", 2) for way in (0, 0.1, 0.42, 36.2, 1234)]
    assert labels == ["X", "X", "420 m from X", "36 km from X", "1,234 km from X"]
    assert [located("X", way, "km", 900) for way in (3, 9)] == ["X", "9 km from X"]
    assert (located("X", 2.54, "", 10), located("", 5, "km", 1)) == ("2.5 from X", "")
