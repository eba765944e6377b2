import pytest

from tests.surveys.worksheets.sheets import as_ods, as_xlsx, ranks, read, remarks, texts

HEADER = "Step | Failure mode | Effect | S | Cause | O | D | RPN\n"
LEAK = "Filling | Leak | Spill | 7 | Seal worn | 4 | 3 | 84\n"


def test_blank_cells_continue_the_failure_mode_above_and_no_further():
    result = read(HEADER + LEAK + "| | | | Hose split | 2 | 5\n| Jam | | | Dirt | 3 | 3")
    assert texts(result, "step", "name", "effect")[1:] == [
        ("Filling", "Leak", "Spill"),
        ("Filling", "Jam", ""),
    ]
    assert ranks(result) == [(7, 4, 3), (7, 2, 5), (None, 3, 3)]
    assert remarks(result) == {4: "no severity is given, so the row is not ranked"}


def test_a_blank_rating_is_carried_to_another_failure_mode_where_the_rpn_proves_it():
    assert ranks(read(HEADER + LEAK + "| Jam | | | Dirt | 3 | 3 | 63"))[1] == (7, 3, 3)


def test_ditto_marks_repeat_the_cell_above():
    result = read(HEADER + LEAK + '" | " | same as above | " | Hose split | 2 | 5')
    assert (texts(result, "name", "effect")[1], ranks(result)[1]) == (("Leak", "Spill"), (7, 2, 5))


def test_several_effects_are_one_row_with_the_worst_severity():
    result = read(HEADER + "Filling | Leak | Spill | 7 | Seal worn | 4 | 3 | 108\n| | Someone slips | 9")
    assert (texts(result, "effect"), ranks(result)) == ([("Spill\nSomeone slips",)], [(9, 4, 3)])
    assert set(remarks(result)) == {2, 3}


def test_severities_listed_in_one_cell_give_the_worst():
    assert ranks(read(HEADER + "Filling | Leak | Spill¶Slip | 7¶9 | Seal worn | 4 | 3")) == [(9, 4, 3)]


@pytest.mark.parametrize("save", [as_xlsx, as_ods])
def test_a_cause_under_merged_ratings_joins_their_row(save):
    result = read(save(HEADER + LEAK + "| | | | Hose split", [f"{c}2:{c}3" for c in "ABCDFGH"]))
    assert texts(result, "cause") == [("Seal worn\nHose split",)]


@pytest.mark.parametrize("save", [as_xlsx, as_ods])
def test_a_severity_merged_over_two_failure_modes_rates_both(save):
    result = read(save(HEADER + LEAK + "| Jam | | | Dirt | 3 | 2", ["C2:C3", "D2:D3"]))
    assert ranks(result) == [(7, 4, 3), (7, 3, 2)]


@pytest.mark.parametrize(
    "row",
    [
        "What is the step? | What can go wrong? | What happens? | How bad? | Why? | How often? | How well?",
        "Name the step | Say how it fails | Its result | 1-10 | Its origin | 1-10 | 1-10 | S x O x D",
        "Step | The way it fails | Result | Rate how bad the effect is for the customer | Origin"
        " | Rate how often this cause happens | 10 = cannot be detected, 1 = always detected by the controls",
    ],
)
def test_help_text_under_the_header_is_passed_over(row):
    result = read(f"{HEADER}{row}\n{LEAK}")
    assert (ranks(result), remarks(result)) == ([(7, 4, 3)], {2: "help text under the header"})


@pytest.mark.parametrize(
    "footer",
    [
        "Prepared by: Quality | Checked by: Shift lead | | | Date: 2026-01-05",
        "| Total | | | | | | 84",
        "| Average | | 7 | | 4 | 3 | 84",
        "| | | | Highest RPN | | | #VALUE!",
        "| | | | | | RPNs over 50 | 1\n| Total | | 7 | | 4 | 3 | 84",
        "| | Quality | | Approved by\n| | | | J. Smith",
        "| | Released by:",
        "Legend\n10 | Hazardous | Someone is hurt\n1 | None | Nobody notices",
        "Severity scale (1-10)\nHazardous | Someone is hurt | | 10",
        "| Rank | Severity | Occurrence | Detection\n| 10 | Hazardous | Always | Never",
        "Notes: ratings agreed on Monday\n| See the control plan",
        "| | | | | | | 0\n| | | | | | | #VALUE!",
    ],
)
def test_what_follows_the_table_is_listed_and_not_read(footer):
    result = read(HEADER + LEAK + footer)
    assert texts(result, "name", "effect", "cause") == [("Leak", "Spill", "Seal worn")]
    assert set(remarks(result)) == set(range(3, 4 + footer.count("\n")))


@pytest.mark.parametrize(
    ("rows", "controls"),
    [
        ("Jam|2|2|Sensor\n\n|||Approved by J. Smith\n|||Confidential\nTotal|9|6", "Sensor"),
        ("Jam|2|2|Sensor\n|||Checked by operator", "Sensor\nChecked by operator"),
        ("\n|||Audit\nJam|2|2|Sensor\n\n|||Alarm", "Sensor\nAlarm"),
    ],
)
def test_text_apart_under_the_table_is_a_control_only_where_the_form_spaces_them_so(rows, controls):
    assert texts(read(f"Failure mode|S|O|Controls\nLeak|7|4|Gauge\n{rows}"), "controls")[-1] == (controls,)


@pytest.mark.parametrize("name", ["Date code missing", "Total loss of power", "Signature missing", "Scale"])
def test_a_failure_mode_that_sounds_like_a_footer_is_kept(name):
    assert texts(read(f"Failure mode | S | O\nLeak | 7 | 4\n{name} | 6 | 2"), "name")[1] == (name,)
    assert len(read(f"Failure mode | Cause\nLeak | Seal\n{name} | Slip\nJam | Dirt").rows) == 3


@pytest.mark.parametrize("step", ["Approval", "Review", "Scale", "Detection"])
def test_a_step_that_sounds_like_a_footer_is_kept(step):
    result = read(f"Step | Failure mode\nFilling | Leak\n{step} | Skipped\nPacking | Jam")
    assert texts(result, "name") == [("Leak",), ("Skipped",), ("Jam",)]


def test_a_second_table_with_other_columns_is_never_read_under_the_first_header():
    lines = (
        HEADER
        + LEAK
        + "Step | Failure mode | Effect | O | Cause | D | S\nPacking | Jam | Stop | 2 | Dirt | 3 | 9"
    )
    result = read(lines)
    assert len(result.rows) == 1
    assert "another table" in remarks(result)[4]
    assert ranks(read(lines, header_row=3)) == [(9, 2, 3)]


def test_section_titles_are_the_steps_of_a_sheet_with_no_step_column():
    result = read(as_xlsx("Failure mode | Cause | S | O\nWet end\nLeak | Seal | 7 | 4", ["A2:D2"]))
    assert texts(result, "step", "name") == [("Wet end", "Leak")]


@pytest.mark.parametrize(
    ("second", "codes"), [("P-2", ["P-1", "P-2"]), ("P-1", ["FM1", "FM2"]), ("", ["FM1", "FM2"])]
)
def test_the_sheets_ids_are_the_codes_where_each_row_has_its_own(second, codes):
    assert [row.code for row in read(f"ID | Failure mode\nP-1 | Leak\n{second} | Jam").rows] == codes


@pytest.mark.parametrize("lines", [HEADER + "Filling | Leak | Spill", "Failure mode\nLeak"])
def test_a_sheet_with_no_ratings_gives_its_failure_modes(lines):
    result = read(lines)
    assert (texts(result, "name"), result.remarks, result.questions) == ([("Leak",)], (), ())
    assert (result.study.rounds, result.study.experts, len(result.study.factors)) == ((), (), 3)


def test_dropped_ratings_leave_the_failure_modes():
    study = read(HEADER + LEAK, keep_ratings=False).study
    assert (len(study.failure_modes), study.rounds, study.experts) == (1, (), ())


def test_overlong_text_is_cut_with_a_warning():
    assert "cut to 32,000" in remarks(read(f"Failure mode | Cause\nLeak | {'x' * 40_000}"))[2]


def test_a_staircase_gives_a_row_for_each_cause():
    result = read(
        HEADER + "Filling\n| Leak\n| | Spill | 7\n| | | | Seal worn | 4 | 3\n| | | | Hose split | 2 | 5"
    )
    assert texts(result, "step", "name", "effect") == [("Filling", "Leak", "Spill")] * 2
    assert ranks(result) == [(7, 4, 3), (7, 2, 5)]


def test_each_cause_has_all_the_effects_of_its_failure_mode():
    result = read(HEADER + LEAK + "| | Someone slips | 9\n| | | | Hose split | 2 | 5")
    assert ranks(result) == [(9, 4, 3), (9, 2, 5)]


def test_a_section_row_with_a_formula_in_it_still_starts_a_step():
    result = read(HEADER + LEAK + "Packing | | | | | | | 0\n| Jam | Stop | 6 | Dirt | 2 | 2")
    assert texts(result, "step") == [("Filling",), ("Packing",)]


def test_a_row_that_is_completed_below_keeps_its_text():
    result = read(HEADER + "Filling | Leak | Spill\n| | Someone slips | 9 | Seal worn | 4 | 3")
    assert texts(result, "effect") == [("Someone slips\nSpill",)]


def test_a_sentence_may_run_on_over_several_rows():
    result = read(HEADER + LEAK + "| at the lid | | | by grit\n| | | | or by heat\n| pH drifts")
    assert texts(result, "name", "cause") == [
        ("Leak at the lid", "Seal worn by grit or by heat"),
        ("pH drifts", ""),
    ]


def test_an_unrated_cause_in_a_sheet_without_capitals_is_a_row_of_its_own():
    assert len(read(HEADER + LEAK.lower() + "| | | | hose split").rows) == 2


@pytest.mark.parametrize(
    "summary",
    [
        "Rank | Failure mode | RPN\n1 | Leak | 84",
        "Failure mode | Action | Owner | Due\nLeak | New seal | Ada | 5",
    ],
)
def test_a_summary_under_the_worksheet_adds_no_failure_modes(summary):
    result = read(f"{HEADER}{LEAK}\n{summary}")
    assert (ranks(result), texts(result, "effect")) == ([(7, 4, 3)], [("Spill",)])
    assert "another table" in remarks(result)[5]
