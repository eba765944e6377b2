import pytest

from surveys.questionnaire.questions import Option
from surveys.questionnaire.wording import factor_wording


@pytest.mark.parametrize(
    ("worst", "asks_about_missing_it"),
    [("Very high", True), ("Highest", True), ("Çok yüksek", True), ("Highly unlikely", False), ("10", False)],
)
def test_only_a_worst_term_that_says_high_turns_the_question_round(worst, asks_about_missing_it):
    question = factor_wording("D", [Option(worst, "t", worst, end="worst")]).question
    assert ("unnoticed" in str(question)) == asks_about_missing_it
