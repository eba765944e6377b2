import pytest

from scoring.common.tables import Column
from scoring.common.wording import STATUS_NAMES, percentage, short_name, shortened
from scoring.confidence import chance_in_words
from surveys.models import Action


@pytest.mark.parametrize(("fraction", "shown"), [(0.125, "13%"), (0.625, "63%"), (0.145, "15%")])
def test_a_sentence_rounds_a_percentage_as_its_table_does(fraction, shown):
    assert percentage(fraction) == chance_in_words(fraction) == shown
    assert Column("Chance", 0, percent=True).show(fraction) == shown


def test_shortened_text_is_one_line_and_shows_that_it_was_cut():
    assert shortened("Valve\n sticks", 12) == "Valve sticks"
    assert shortened("Valve sticks open", 7) == "Valve…"
    assert short_name("Valve sticks open", 12) == "Valve stick…"
    assert short_name("Valve sticks open – Fire", 14) == "Valve… – Fire"


def test_reports_name_an_actions_status_as_the_pages_do():
    assert dict(Action.Status.choices) == STATUS_NAMES
