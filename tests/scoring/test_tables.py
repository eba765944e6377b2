import pytest

from scoring.common.tables import Column


@pytest.mark.parametrize(
    ("decimals", "number", "shown"),
    [(1, 191.25, "191.3"), (2, 2.675, "2.68"), (0, -2.5, "-3"), (1, 191.2499, "191.2"), (1, -0.01, "0.0")],
)
def test_numbers_are_rounded_as_a_spreadsheet_rounds_them(decimals, number, shown):
    assert Column("Score", decimals).show(number) == shown
