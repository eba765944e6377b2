import pytest
import typst
from hypothesis import given, settings
from hypothesis import strategies as st

from scoring.reports.pdf.fonts import SYMBOL_FONT, SYMBOLS, advances, font_book
from scoring.reports.pdf.text import (
    MAY_BREAK,
    RIGHT_TO_LEFT,
    fitted,
    isolated,
    typeset,
    width,
    with_names_isolated,
)
from tests.scoring.reports.awkward import PERSIAN


def test_only_a_word_too_wide_for_its_line_may_break():
    assert typeset("pump WWWWWWWW", 5) == "pump " + MAY_BREAK.join("WWWWWWWW")


def test_a_persian_text_reads_from_the_right_but_a_sentence_round_it_does_not():
    assert typeset(PERSIAN, 40) == RIGHT_TO_LEFT + PERSIAN
    sentence = f"{isolated(PERSIAN)} is first."
    assert typeset(sentence, 40) == sentence
    assert with_names_isolated("Between پمپ (40%) and B") == "Between \u2068پمپ\u2069 (40%) and B"


def test_users_text_is_isolated_whole():
    typed = "PSV-101 فشار 2.5 bar"
    assert typeset(typed, 40) == typed
    assert with_names_isolated(f"“{typed}” could join.") == f"“{isolated(typed)}” could join."
    assert with_names_isolated(f"{typed} ranks first.") == f"PSV-101 {isolated('فشار 2.5')} bar ranks first."


def test_the_symbol_font_has_every_symbol_that_it_is_trusted_with():
    source = f'#set text(font: "{SYMBOL_FONT}", fallback: false)\n{" ".join(SYMBOLS)}'.encode()
    # PDF/A refuses a missing glyph, which is otherwise a silent box.
    options = {"font_paths": font_book(), "pdf_standards": ["a-2b"], "timestamp": 0}
    assert typst.compile(source, **options).startswith(b"%PDF")
    with pytest.raises(typst.TypstError):
        typst.compile(source + "🔥".encode(), **options)


def test_an_override_cannot_reverse_the_text():
    assert typeset("Leak \u202e12", 40) == "Leak 12"


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.text(max_size=60))
def test_whatever_is_typed_can_be_drawn_and_fitted(text):
    marks = set("\n\u200b\u200c\u200d\u200e\u200f\u2066\u2067\u2068\u2069")
    assert all(character in advances() or character in marks for character in typeset(text, 10))
    assert width(fitted(text, 10)) <= 10.5
