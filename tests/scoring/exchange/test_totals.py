"""The RPNs and action priorities of a filled form."""

import re

import pytest

from tests.scoring.exchange.forms import (
    CHOSEN,
    PLAIN,
    SHEET,
    changed,
    edited,
    fill,
    imported,
    opened,
    rows,
)
from tests.surveys.worksheets.sheets import as_xlsx, saved, unzipped, zipped


def test_the_rpn_after_action_follows_what_it_is_made_of_and_stays_out_of_a_sisters_row():
    after = {"I1": "Revised Severity", "J1": "Revised Occurrence", "K1": "Revised RPN", "J4": 2, "K4": 84}
    book = opened(edited(as_xlsx(PLAIN), **after))
    book.active.merge_cells("I2:I3")
    form = saved(book)
    filled = fill(form, changed(changed(imported(form), 0, after_S="5", after_O="1"), 2, rating_S="5"))
    assert ([row[10] for row in rows(filled.content)], filled.unplaced) == ([20, None, 70], [])


@pytest.mark.parametrize(
    ("cells", "rpns"),
    [
        ({"F2": 1}, [32, 80, 210]),
        ({"H2": "=D2*F2*G2", "H3": None}, [96, 80, 210]),
        ({"H2": None, "H3": None}, [None, None, 210]),
        ({"D2": 9, "D4": 2}, [108, 90, 70]),
        ({"H2": 96.5, "H4": "n/a"}, [96, 80, "n/a"]),
        ({"H2": 15, "H3": 15, "H4": 18}, [15, 15, 18]),
        ({"H2": 56, "H3": 56, "H4": 72}, [56, 56, 72]),
    ],
)
def test_a_forgotten_rpn_is_mended_unless_the_team_has_a_rule_of_its_own(cells, rpns):
    form = edited(as_xlsx(PLAIN), **cells)
    assert [row[7] for row in rows(fill(form, imported(form), **CHOSEN).content)] == rpns


@pytest.mark.parametrize(
    ("cells", "column", "shown"),
    [
        ({"H2": 15, "H3": 15, "H4": 18}, 7, [15, 15, None]),
        ({"I1": "AP", "I2": "M", "I3": "L", "I4": "H"}, 8, ["M", "L", None]),
    ],
)
def test_a_total_by_the_teams_own_rule_is_emptied_when_its_ratings_change(cells, column, shown):
    form = edited(as_xlsx(PLAIN), **cells)
    filled = fill(form, changed(imported(form), 2, rating_O="1"), **CHOSEN)
    assert ([row[column] for row in rows(filled.content)], len(filled.notes)) == (shown, 1)


@pytest.mark.parametrize(("severity", "shown"), [(9, [5, 9]), (6, [5, 6]), (4, [4, 4])])
def test_a_new_severity_is_the_worst_of_a_row_with_several_effects(severity, shown):
    form = as_xlsx(
        "Failure mode|Effect|S|O|RPN\nLeak|Spill|5|3|24\n|Fire|8||\nJam|Stop|2|2|4\nRust|Stain|3|2|6"
    )
    filled = fill(form, changed(imported(form), 0, rating_S=str(severity)))
    first, second = rows(filled.content)[:2]
    assert ([first[2], second[2]], first[4], filled.unplaced) == (shown, 3 * severity, [])


def test_a_formula_uses_a_severity_that_was_typed_into_its_rows_blank_cell():
    parts = unzipped(edited(as_xlsx(PLAIN), D3=4, H3="=D2*F3*G3"))
    form = zipped(parts | {SHEET: re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>80</v>", parts[SHEET])})
    assert [row[7] for row in rows(fill(form, imported(form)).content)] == [96, 40, 210]
