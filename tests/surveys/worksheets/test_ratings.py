import pytest

from tests.surveys.worksheets.sheets import as_xlsx, ranks, read, remarks

HEADER = "Failure mode | S | O | D\n"
OTHERS = "\nJam | 6 | 2 | 5\nTear | 9 | 1 | 2"


@pytest.mark.parametrize(
    "typed",
    [
        "8",
        "8.0",
        "8,0",
        "۸",
        "٨٫٠",
        "８",
        "'8",
        "08",
        "8.0E+00",
        "8 - High",
        "8 (high)",
        "High (8)",
        "8/10",
        "**8**",
        "**8** (high)",
    ],
)
def test_a_rating_is_read_however_it_is_typed(typed):
    assert ranks(read(f"{HEADER}Leak | {typed} | 4 | 3{OTHERS}"))[0] == (8, 4, 3)


@pytest.mark.parametrize(
    "typed",
    [
        "7-8",
        "7 or 8",
        "3/4",
        "77",
        "0",
        "-8",
        "High",
        "#REF!",
        "2-Oct",
        "1 in 100",
        "1e3",
        "inf",
        "7 (plant), 9 (user)",
        "5%",
    ],
)
def test_an_unreadable_rating_leaves_its_row_unranked_and_named(typed):
    result = read(f"{HEADER}Leak | {typed} | 4 | 3{OTHERS}")
    assert ranks(result)[0] == (None, 4, 3)
    assert typed in remarks(result)[2]


def test_formulas_with_no_saved_value_are_worked_out_or_named_but_never_taken_for_blanks():
    result = read(as_xlsx(f"{HEADER}Leak | 7 | 4 | 3\nDrip | =B2 | 2 | 2\n| =MAX(B2:B3) | 5 | 5"))
    assert ranks(result) == [(7, 4, 3), (7, 2, 2), (None, 5, 5)]
    assert "formula with no saved value" in remarks(result)[4]


@pytest.mark.parametrize(
    ("lines", "options", "top"),
    [
        ("Failure mode | S (1-5) | O (1-5)\nLeak | 3 | 2", {}, 5),
        ("Failure mode | S (1-10) | O (1 to 10)\nLeak | 3 | 2", {}, 10),
        ("Severity: 1 (slight) to 5 (fatal)\nFailure mode | S | O\nLeak | 3 | 2", {}, 5),
        ("Failure mode | S | O\nLeak | 5 | 2", {}, 5),
        ("Failure mode | S | O\nLeak | 6 | 2", {}, 10),
        ("Failure mode | S | O\nLeak | 3 | 2", {"top": 10}, 10),
        ("Failure mode | S (1-100) | O (1-100)\nLeak | 80 | 35", {}, 100),
    ],
)
def test_the_scale_ends_where_the_sheet_says_or_its_ratings_suggest(lines, options, top):
    assert {scale.top for scale in read(lines, **options).study.scales} == {top}


def test_ratings_far_past_ten_need_their_top():
    lines = "Failure mode | S | O\nLeak | 80 | 35"
    assert [question.option for question in read(lines).questions] == ["top"]
    assert ranks(read(lines, top=100)) == [(80, 35)]


@pytest.mark.parametrize(
    "lines",
    [
        "Failure mode | Severity (1 = worst, 4 = best) | O\nLeak | 1 | 2\nJam | 4 | 3",
        "Failure mode | Severity | O\nLeak | 1 - Catastrophic | 2\nJam | 4 - Negligible | 3",
    ],
)
def test_a_sheet_that_seems_to_use_1_for_worst_is_asked_about(lines):
    assert [question.option for question in read(lines).questions] == ["reverse"]
    assert ranks(read(lines, reverse=["S"])) == [(4, 2), (1, 3)]
    assert ranks(read(lines, reverse=[])) == [(1, 2), (4, 3)]


def test_the_rpn_of_a_reversed_sheet_is_checked_as_typed():
    result = read("Failure mode | S | O | RPN\nLeak | 1 | 2 | 2", reverse=["S", "O"], top=5)
    assert (result.check.agreeing, result.check.compared, result.remarks) == (1, 1, ())


def test_known_words_are_ranked_on_their_whole_ladder():
    result = read(
        "Failure mode | Severity | Likelihood\nLeak | HIGH | Rare\nJam | low | Likely\nTear | High | Rare"
    )
    assert ranks(result) == [(3, 1), (1, 4), (3, 1)]


def test_high_detection_could_be_best_or_worst():
    lines = f"{HEADER}Leak | High | Low | High\nJam | Low | Medium | Low"
    assert [question.option for question in read(lines).questions] == ["words"]
    assert ranks(read(lines, words={"D": ["High", "Medium", "Low"]})) == [(3, 1, 1), (1, 2, 3)]


def test_unknown_words_need_their_order():
    lines = "Failure mode | Severity | O\nLeak | Nasty | 7\nJam | Mild | 2"
    assert "“Nasty”, “Mild”" in read(lines).questions[0].text
    assert ranks(read(lines, words={"S": ["Mild", "Nasty"]})) == [(2, 7), (1, 2)]
    assert not read(lines, keep_ratings=False).questions


def test_fractional_ratings_are_kept_exactly_while_a_scale_can_hold_them():
    result = read(f"{HEADER}Leak | 6.25 | 3.333333 | 2,5")
    assert (ranks(result), result.notes) == ([(6.25, 3.333333, 2.5)], ())


def test_too_many_fractions_are_rounded_with_a_warning():
    typed = [1 + step * 0.09 for step in range(100)]
    result = read(HEADER + "\n".join(f"Leak | {rank:.2f} | 4 | 3" for rank in typed))
    assert all(abs(row[0] - rank) <= 0.2501 for row, rank in zip(ranks(result), typed, strict=True))
    assert "rounded to the nearest 0.5" in result.notes[0]


@pytest.mark.parametrize(
    ("ratings", "rpn"),
    [*(("10 | 10 | 10", rpn) for rpn in ("1000", "1,000", "1.000", "1000.0")), ("7 | 4 | 3", "84.000")],
)
def test_an_rpn_agrees_whether_its_mark_groups_thousands_or_starts_decimals(ratings, rpn):
    result = read(f"Failure mode | S | O | D | RPN\nLeak | {ratings} | {rpn}")
    assert (result.check.agreeing, result.check.compared, result.remarks) == (1, 1, ())


def test_a_word_may_have_its_reason_beside_it():
    result = read("""
        Failure mode | Effect               | Severity                              | O
        Leak         | High - floor floods  | High (someone could slip on the oil)  | 7
        Jam          | Low - short stop     | Low - cleared by hand within a minute | 2
    """)
    assert ranks(result) == [(3, 7), (1, 2)]
    assert result.study.failure_modes[0].effect == "High - floor floods"


def test_a_range_of_words_is_not_its_first_word():
    assert read("Failure mode | Severity | O\nLeak | Low - medium risk | 7\nJam | High | 2").questions


def test_chances_below_1_are_not_taken_for_ranks():
    lines = f"{HEADER}Leak | 7 | 0.2 | 3\nJam | 6 | 0.05 | 5\nTear | 9 | 1 | 2"
    assert "fractions below 1" in read(lines).questions[0].text
    assert ranks(read(lines, columns={"occurrence": ""}))[0] == (7, 3)
