import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surveys.domain.text import fold, matcher, mentions_of, sort_key

ALIKE = [
    ("İlker Işık", "ilker isik", "ILKER IŞIK", "i̇lker ışık"),
    ("José Strauß", "JOSE\u0301  STRAUSS", "Jo\u00adsé\u00a0Strauss", "Ｊｏｓｅ\r\nStrauss"),
    ("O'Neil-Søren", "O’Neil–Soren", "o`neil-soren", "O´NEIL\u2011SØREN"),
    ("علی کریمی ۲", "علي كريمي ٢", "عَلی کـــریمی 2", "ﻋﻠﯽ \u200fکریمی ۲"),
    ("علی\u200cرضا", "علیرضا"),
    ("김철수", "\u1100\u1175\u11b7철수"),
]


@pytest.mark.parametrize("spellings", ALIKE)
def test_spellings_that_read_alike_are_searched_and_replaced_alike(spellings):
    assert len(set(map(fold, spellings))) == 1
    for name in spellings:
        for typed in spellings:
            assert matcher(name)(f"Ask {typed}.")
            assert mentions_of([name]).sub("_", f"ﬁx “İß”,\r\n{typed}  é") == "ﬁx “İß”,\r\n_  é"


@pytest.mark.parametrize(
    ("names", "text", "left"),
    [
        (["Fit"], "Fit, the fitter, Fit™", "_, the fitter, _™"),
        (["Lead (A+)"], "the LEAD\n(a+).", "the _."),
        (["Ann", "Ann Lee"], "Ann-Lee, Ann Leeds, Annlee", "_, _ Leeds, Annlee"),
        (["İlker"], "ilker'in", "_'in"),
        (["René"], "Rene\u0301.", "_."),
        (["班长", "王 伟"], "请问班长和王伟吧", "请问_和_吧"),
        (["김수"], "김수는 김숙", "_는 김숙"),
        (["علی رضا", "احمدی"], "علی\u200cرضا و احمدی\u200cها", "_ و _\u200cها"),
        (["بهنام"], "به نام", "به نام"),
        (["कमल"], "कोमल", "कोमल"),
        (["", " ", "-", "\u200c"], "a - b", "a - b"),
        (["a"], "", ""),
    ],
)
def test_a_mention_is_a_whole_word(names, text, left):
    assert mentions_of(names).sub("_", text) == left
    assert mentions_of(names).search(text) == (text != left)


def test_a_search_needs_every_word_in_any_order():
    texts = ["Seal leaks", "Leaking pump seal", "Seal wears"]
    assert list(filter(matcher(" LEAK seal"), texts)) == texts[:2]
    assert list(filter(matcher(""), texts)) == texts


def test_sorting_follows_the_alphabet_and_the_numbers():
    ordered = ["Çelik", "demir", "FM2", "fm۳", "FM10", "İlker", "Zeynep", "بابک", "پریسا", "كاوه", "لیلا"]
    assert sorted(ordered[1::2] + ordered[::2], key=sort_key) == ordered


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.text(), st.text())
def test_only_the_name_is_replaced_whatever_stands_around_it(before, after):
    assert fold(fold(before)) == fold(before)
    assert mentions_of(["İlker Q"]).sub("_", f"{before} ılker q {after}") == f"{before} _ {after}"
