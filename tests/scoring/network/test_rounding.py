import pytest

from scoring.common.tables import Column, DataTable
from scoring.network.rounding import figure, with_enough_decimals


@pytest.mark.parametrize(
    ("value", "shown"),
    [(0, "0.00"), (1234.567, "1,234.57"), (0.139, "0.139"), (0.00012345, "0.000123"), (5e-20, "5e-20")],
)
def test_a_figure_keeps_its_digits(value, shown):
    assert figure(value) == shown


def test_only_columns_of_tiny_numbers_are_widened():
    table = DataTable("", [Column("Code"), Column("Tiny", 2), Column("Usual", 2)], [["A", 0.00042, 3.0]])
    assert [text for _, text in with_enough_decimals(table).shown()[0]] == ["A", "0.00042", "3.00"]
