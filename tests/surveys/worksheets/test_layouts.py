import pytest

from tests.surveys.worksheets.sheets import as_xlsx, ranks, read, remarks, roles, texts

HEADER = "Failure mode | Cause | S | O | D | RPN\n"
ROWS = "Leak | Seal | 8 | 3 | 5 | 120\nJam | Dirt | 6 | 4 | 2 | 48\n"
RANKS = [(8, 3, 5), (6, 4, 2)]


def asked(lines):
    return " ".join(question.text for question in read(lines).questions)


@pytest.mark.parametrize(
    "header",
    [
        "Threat | Cause | SF | OF | DF | Total",
        "Deviation | Cause | How bad | How likely | How hidden | Total",
        "Failure mode and effect | Cause | Sever | Occur | D¶e¶t¶e¶c | Total",
        "Failure mode no. and description | Cause | S | O | D | Total",
        "Failure mode | Cause | Severity | Failure rate | Detection | RPN",
        "Failure mode | Cause | Severity | Occurrence | Control effectiveness | RPN",
        "Hata modu | Neden | Ağırlık | Ortaya çıkma | Saptama | RÖG",
    ],
)
def test_less_usual_headings_are_read(header):
    result = read(f"{header}\n{ROWS}")
    assert (ranks(result), texts(result, "name")) == (RANKS, [("Leak",), ("Jam",)])


@pytest.mark.parametrize(
    "lines",
    [
        "Failure mode | Effect | Rating | Cause | Rating | Controls | Rating\n"
        "Leak | Spill | 8 | Seal | 3 | Look | 5",
        "Failure mode | Failure probability | S | O | D\nLeak | 0.2 | 8 | 3 | 5",
        "Failure mode | Frequency per year | S | O | D | RPN\nLeak | 7 | 8 | 3 | 5 | 120",
        "Failure mode | Severity, Lead | Severity, mean | O | D\nLeak | 7 | 8 | 3 | 5",
        "Failure mode | Target severity | Target occurrence | S | O | D\nLeak | 7 | 1 | 8 | 3 | 5",
        "Failure mode | S | O | Xyz | RPN | New S | New O | New D\nLeak | 8 | 3 | 5 | 120 | 8 | 1 | 2",
        "Failure mode | S | O | D\nLeak | 8 | 3 (1 in 500) | 5: 80% caught",
    ],
)
def test_the_ratings_are_told_from_the_numbers_around_them(lines):
    assert ranks(read(lines)) == RANKS[:1]


MISLEADING = {
    "a primed letter is a rating after action": (
        "Défaillance | Gravité | Fréquence | G' | F'\nFuite | 8 | 3 | 8 | 1",
        "failure_mode severity occurrence severity_after occurrence_after",
    ),
    "a failure rate is not the failure mode": (
        "Failure modes and causes | Failure Rate (λ) | S | O\nLeak | 3e-05 | 8 | 3",
        "failure_mode - severity occurrence",
    ),
    "a Turkish activity is the step": (
        "Faaliyet | Hata türü | Şiddet | Olasılık | Düzeltici faaliyet\nDolum | Sızıntı | 8 | 3 | Conta",
        "step failure_mode severity occurrence action",
    ),
    "a proposed control is an action": (
        "Failure mode | Control | Proposed control\nLeak | Look | Sensor",
        "failure_mode controls action",
    ),
}


@pytest.mark.parametrize(("lines", "expected"), MISLEADING.values(), ids=MISLEADING)
def test_a_heading_that_resembles_another_gets_its_own_role(lines, expected):
    assert roles(read(lines)) == expected


def test_a_step_of_the_method_is_not_the_step_of_the_process():
    lines = "Structure (step 2) | | Failure mode | S | O\n"
    lines += "Higher level | Focus element\nPump | Seal | Leak | 8 | 3"
    assert texts(read(as_xlsx(lines, ["A1:B1", "C1:C2", "D1:D2", "E1:E2"])), "step") == [("Seal",)]


@pytest.mark.parametrize(
    ("lines", "doubt"),
    [
        ("Failure mode | S | O | S | O | S | O\nLeak | 8 | 3 | 7 | 4 | 6 | 5", "could both be"),
        ("Failure mode | S | O | | Failure mode | S | O\nLeak | 8 | 3 | | Jam | 6 | 4", "side by side"),
        ("Failure mode | Cause | S/O/D\nLeak | Seal | 8/3/5", "three ratings in each cell"),
        ("Failure mode | S | O | Detection (10 = easy to detect)\nLeak | 8 | 3 | 5", "1 for the worst"),
    ],
)
def test_a_layout_that_could_be_misread_is_asked_about(lines, doubt):
    assert doubt in asked(lines)


@pytest.mark.parametrize(
    ("tail", "cause"),
    [
        ("| | 1 | 1 | 1 | 1", "an unfilled row"),
        ("| | 0 | 0 | 0 | 0", "an unfilled row"),
        ("\n| | 7 | 3.5 | 3.5 | 84", "numbers apart"),
        ("Max | | 8 | 4 | 5 | 120", "a total"),
        ("| Average | 7 | 3.5 | 3.5 | 84", "a total"),
        ("Risk matrix\n| Rare | 1 | 2 | 3 | 4", "a legend"),
    ],
)
def test_numbers_under_the_table_are_no_failure_modes(tail, cause):
    result = read(HEADER + ROWS + tail)
    assert ranks(result) == RANKS
    assert cause in result.remarks[-1].cause


def test_a_row_that_numbers_the_columns_is_passed_over():
    assert ranks(read(f"{HEADER}1 | 2 | 3 | 4 | 5 | 6\n{ROWS}")) == RANKS


def test_an_effect_left_of_its_failure_modes_is_shared_within_the_step():
    result = read(
        "Step | Effect | S | Failure mode | O | D\n"
        "Fill | Stop | 8 | Leak | 3 | 5\n| | | Jam | 4 | 2\nCap | | | Tilt | 4 | 2"
    )
    assert ranks(result) == [(8, 3, 5), (8, 4, 2), (None, 4, 2)]
    assert "takes those above" in remarks(result)[3]


def test_a_sheet_on_its_side_is_turned_with_its_merges():
    result = read(
        as_xlsx("Failure mode | Leak |\nCause | Seal | Dirt\nS | 8 |\nO | 3 | 4", ["B1:C1", "B3:C3"])
    )
    assert (ranks(result), texts(result, "name")) == ([(8, 3), (8, 4)], [("Leak",), ("Leak",)])
    assert "on its side" in result.notes[0]


def test_the_rpn_shows_which_way_detection_words_run():
    lines = "Failure mode | S | O | D | RPN\nLeak | High | Low | High | {}\nJam | Medium | Medium | Low | {}"
    assert ranks(read(lines.format(3, 12))) == [(3, 1, 1), (2, 2, 3)]
    assert ranks(read(lines.format(9, 4))) == [(3, 1, 3), (2, 2, 1)]
    assert any(each.flag.startswith('--words "D=') for each in read(lines.format(50, 60)).questions)


def test_the_rpn_of_ratings_in_words_is_checked():
    result = read(
        "Failure mode | Severity | Likelihood | Risk\nLeak | High | Medium | 6\nJam | Low | High | 9"
    )
    assert (ranks(result), remarks(result)) == ([(3, 2), (1, 3)], {3: "the sheet's RPN is 9, but 1 × 3 is 3"})


def test_words_of_two_scales_take_the_one_as_long_as_the_other_factors():
    assert ranks(read("Failure mode | S | O\nLeak | Critical | Probable\nJam | Catastrophic | Remote")) == [
        (4, 4),
        (5, 2),
    ]


def test_many_high_ratings_are_on_a_scale_of_a_hundred():
    result = read("Failure mode | S | O\n" + "Leak | 80 | 35\n" * 6)
    assert (ranks(result), result.scales[0].top) == ([(80, 35)] * 6, 100)
