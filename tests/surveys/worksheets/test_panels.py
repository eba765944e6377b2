import pytest

from scoring.analysis import analyse
from surveys.errors import InputError
from tests.surveys.worksheets.sheets import as_text, as_workbook, as_xlsx, read, remarks, texts

# Two experts rate Leak 8, 3 and 7, 4, and Jam 6, 2 and 5, 9.
PANEL = [[[8, 3], [6, 2]], [[7, 4], [5, 9]]]
LEAD = "Failure mode | S | O\nLeak | 8 | 3\nJam | 6 | 2"
FITTER = "Failure mode | O | S\njam | 9 | 5\nLeak | 4 | 7"
BY_FACTOR = "Leak | 8 | 7 | 3 | 4\nJam | 6 | 5 | 2 | 9"
BY_EXPERT = "Leak | 8 | 3 | 7 | 4\nJam | 6 | 2 | 5 | 9"
RESPONSES = "2026-03-01 | Lead | 8 | 3 | 6 | 2\n2026-03-02 | Fitter | 7 | 4 | 5 | 9"
LAYOUTS = {
    "rows": "Rater | Failure mode | S | O\nLead | Leak | 8 | 3\n | Jam | 6 | 2\n"
    "Fitter | Jam | 5 | 9\nFITTER | Leak | 7 | 4",
    "rows under each mode": "Failure mode | Name | S | O | RPN\nLeak | Lead | 8 | 3 | 24\n"
    "| Fitter | 7 | 4 | 28\n"
    "| Mean | 7.5 | 3.5\nJam | Lead | 6 | 2 | 12\n| Fitter | 5 | 9 | 45",
    "under factors": f"Failure mode | Severity | | Occurrence\n| Lead | Fitter | Lead | Fitter\n{BY_FACTOR}",
    "under experts": as_xlsx(
        f"Failure mode | Lead | | Fitter\n| S | O | S | O\n{BY_EXPERT}", ["A1:A2", "B1:C1", "D1:E1"]
    ),
    "in headings": f"Failure mode | S (Lead) | S (Fitter) | Occ_Lead | Fitter - Occurrence\n{BY_FACTOR}",
    "google": "Timestamp | Your name | 1. Leak [Severity] | 1. Leak [Occurrence] | 2. Jam [Severity] "
    f"| 2. Jam [Occurrence]\n{RESPONSES}\nAverage | | 7.5 | 3.5 | 5.5 | 5.5",
    "grid by factor": "Timestamp | Name | How severe is it? Severity [Leak] | How likely is it? [Leak] "
    f"| Severity (1-10) [Jam] | Occurrence [Jam]\n{RESPONSES}",
    "microsoft": "ID | Start time | Email | Name | Leak.Severity | Leak.Occurrence "
    "| Jam - Severity | Jam - Occurrence\n"
    "1 | 2026-03-01 | anonymous | Lead | 8 | 3 | 6 | 2\n2 | 2026-03-02 | anonymous | Fitter | 7 | 4 | 5 | 9",
    "modes over factors": "Expert | Leak | | Jam\n| S | O | S | O\nLead | 8 | 3 | 6 | 2\n"
    "Fitter | 7 | 4 | 5 | 9",
    "sheets": as_workbook({"Lead": LEAD, "Fitter": FITTER, "Average": LEAD}),
    "named sheets": as_workbook({"Sheet1": f"Expert: Lead\n{LEAD}", "Sheet2": f"Expert: Fitter\n{FITTER}"}),
}


def panel(result):
    assert not result.questions
    return [(response.ratings + 1).tolist() for response in result.study.rounds[0].responses]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_panel(layout):
    result = read(LAYOUTS[layout])
    assert [expert.name for expert in result.study.experts] == ["Lead", "Fitter"]
    assert (texts(result, "name", "extra"), panel(result)) == ([("Leak", {}), ("Jam", {})], PANEL)


@pytest.mark.parametrize(
    ("lead", "fitter", "expected"),
    [
        ("8 | 3", "7 |", [[8, 3], [7, None]]),
        ("8 | 3", "| 4", [[8, 3], [None, 4]]),
        ("8 |", "8 | 4", [[8, None], [8, 4]]),
    ],
)
@pytest.mark.parametrize("merges", [[], ["A2:A3", "A4:A5"]])
def test_an_experts_gap_is_not_filled_from_another_experts_row(lead, fitter, expected, merges):
    lines = f"Failure mode | Expert | S | O\nJam | Lead | 6 | 2\n| Fitter | 5 | 9\nLeak | Lead | {lead}\n"
    ratings = panel(read(as_xlsx(f"{lines}| Fitter | {fitter}", merges)))
    assert [[rank if rank > 0 else None for rank in leak] for _, leak in ratings] == expected


def test_another_cause_keeps_each_experts_own_severity():
    lines = (
        "Failure mode | Cause | Expert | S | O\nLeak | Wear | Lead | 8 | 3\n| | Fitter | 7 | 4\n"
        "| Heat | Lead | | 2\n| | Fitter | | 9"
    )
    assert panel(read(lines)) == [[[8, 3], [8, 2]], [[7, 4], [7, 9]]]


@pytest.mark.parametrize(
    ("content", "settled"),
    [
        (as_workbook({"Line 1": LEAD, "Line 2": FITTER}), {"panel": True}),
        (LAYOUTS["rows"].replace("Rater", "Wie"), {"panel": True}),
        (
            "Failure mode | Sev | Sev | Occ | Occ\n" + BY_FACTOR,
            {"columns": {"severity": "B,C", "occurrence": "D,E"}},
        ),
        ("Failure mode | S | | O\n" + BY_FACTOR, {"columns": {"severity": "B,C", "occurrence": "D,E"}}),
    ],
    ids=["sheets", "rows", "columns", "unheaded columns"],
)
def test_what_may_be_a_panel_is_asked_about(content, settled):
    assert read(content).questions
    assert panel(read(content, **settled)) == PANEL


@pytest.mark.parametrize(
    "lines",
    [
        f"Failure mode | Severity | | Occurrence\n| 1 | 2 | 1 | 2\n{BY_FACTOR}",
        "1. Leak [S] | 1. Leak [O] | 2. Jam [S] | 2. Jam [O]\n8 | 3 | 6 | 2\n7 | 4 | 5 | 9",
        "Expert | FM | S | O\nDM1 | FM1 | 8 | 3\nDM1 | FM2 | 6 | 2\nDM2 | FM1 | 7 | 4\nDM2 | FM2 | 5 | 9",
    ],
)
def test_experts_and_failure_modes_need_no_names(lines):
    assert panel(read(lines)) == PANEL


@pytest.mark.parametrize("names", [("TM1", "TM2"), ("Ana Lima", "Fitter")])
@pytest.mark.parametrize(
    "factors",
    [
        ("Severity (S)", "Occurrence (O)"),
        ("S (Severity)", "O (Occurrence)"),
        ("Sev.", "Occ."),
        ("Severity (S) (1-10)", "Occurrence [1-10]"),
        ("Severity of the effect", "Probability of occurrence"),
        ("Bedeutung (B)", "Auftreten (A)"),
        ("Gravité de l'effet", "Fréquence (F)"),
        ("شدت (S)", "احتمال وقوع (O)"),
        ("Consequence", "How likely?"),
        ("G", "F"),
    ],
)
def test_any_heading_of_a_rating_may_stand_with_an_experts_label(factors, names):
    (s, o), (a, b) = factors, names
    beside = (
        "Failure mode | " + " | ".join(form.format(f, name) for f in factors for name in names)
        for form in ("{} - {}", "{} ({})", "{1}_{0}")
    )
    for content in (
        f"Failure mode | {s} | | {o}\n| {a} | {b} | {a} | {b}\n{BY_FACTOR}",
        as_xlsx(
            f"Failure mode | {a} | | {b}\n| {s} | {o} | {s} | {o}\n{BY_EXPERT}", ["A1:A2", "B1:C1", "D1:E1"]
        ),
        *(f"{header}\n{BY_FACTOR}" for header in beside),
    ):
        result = read(content)
        assert (tuple(expert.name for expert in result.study.experts), panel(result)) == (names, PANEL), (
            content
        )


@pytest.mark.parametrize(("low", "high"), [("ML", "MH"), ("FL", "FH")])
def test_seven_initials_in_one_factor_give_every_factor_seven_steps(low, high):
    lines = f"Failure mode | E1 S | E1 O | E2 S | E2 O\nLeak | {low} | L | {high} | H\nJam | VL | M | VH | M"
    assert panel(read(lines)) == [[[3, 2], [1, 4]], [[5, 6], [7, 4]]]


@pytest.mark.parametrize("words", ["VL | L | VH | H", "Very low | Low | Very high | High"])
def test_a_factor_whose_ends_nobody_chose_keeps_the_panels_five_steps(words):
    assert panel(read(f"Failure mode | E1 S | E1 O | E2 S | E2 O\nLeak | {words}")) == [[[1, 2]], [[5, 4]]]


@pytest.mark.parametrize("merges", [[], ["B1:D1", "E1:G1"], ["A1:A2", "B1:D1", "E1:G1"]])
def test_rows_of_initials_are_no_part_of_the_header(merges):
    lines = "Failure mode | DM1 | | | DM2\n| S | O | D | S | O | D\nLeak | VL | L | M | H | VH | M"
    assert panel(read(as_xlsx(lines, merges))) == [[[1, 2, 3]], [[4, 5, 3]]]


@pytest.mark.parametrize(
    ("labels", "said", "experts"),
    [
        (["Shift lead", "Quality engineer", "Process engineer", "Operator 2"], None, 4),
        (["Production", "Quality", "Maintenance", "Target"], None, 3),
        (["Quality", "Safety", "Initial"], True, 2),
        (["Quality", "Safety"], None, 1),
    ],
)
def test_jobs_are_experts_and_so_are_departments_in_a_panel(labels, said, experts):
    headings = " | ".join(f"S ({label}) | O ({label})" for label in labels)
    result = read(f"Failure mode | {headings}\nLeak{' | 8 | 3' * len(labels)}", panel=said)
    assert panel(result) == [[[8, 3]]] * experts
    assert experts == 1 or all(label in " ".join(result.notes) for label in labels)


@pytest.mark.parametrize("name", ["Weight", "Importance weights (w)", "Weights of the factors"])
def test_a_row_that_may_hold_the_factors_weights_is_asked_about(name):
    lines = f"Failure mode | E1 S | E1 O | E2 S | E2 O\n{BY_EXPERT}\n{name} | 9 | 7 | 9 | 6"
    assert [question.row for question in read(lines).questions] == [4]
    assert panel(read(lines, skip_rows=(4,))) == PANEL
    assert len(panel(read(lines, keep_rows=(4,)))[0]) == 3


@pytest.mark.parametrize("cell", ["MH, M, H, –, M", "Very high; Low", "H M H", "(H/M/H)", "7, 8, 6"])
def test_no_order_of_words_settles_several_ratings_in_one_cell(cell):
    for words in ({}, {"S": ("L", cell)}):
        result = read(as_xlsx(f"Failure mode | S | O\nLeak | {cell} | H\nJam | {cell} | L"), words=words)
        assert [(question.option, question.flag) for question in result.questions] == [("words", "")]


def test_each_experts_own_rpn_is_checked():
    result = read(
        "Failure mode | E1 S | E1 O | E1 RPN | E2 S | E2 O | E2 RPN\nLeak | 8 | 3 | 24 | 7 | 4 | 82"
    )
    assert (result.check.agreeing, result.check.compared, texts(result, "extra")) == (1, 2, [({},)])


@pytest.mark.parametrize(
    "lines",
    [
        f"Failure mode | Initial S | Initial O | Residual S | Residual O\n{BY_EXPERT}",
        f"Failure mode | S 2024 | O 2024 | S 2025 | O 2025\n{BY_EXPERT}",
        f"Failure mode | S1 | O1 | S2 | O2\n{BY_EXPERT}",
        "Assessor | Failure mode | S | O\nLead | Leak | 8 | 3\nFitter | Jam | 6 | 2",
    ],
)
def test_versions_and_authors_are_no_panel(lines):
    assert panel(read(lines)) == PANEL[:1]


def test_a_consensus_beside_the_experts_is_agreed():
    lines = (
        "Failure mode | E1 S | E1 O | E2 S | E2 O | Consensus S | Consensus O\nLeak | 8 | 3 | 7 | 4 | 9 | 2"
    )
    study = read(lines).study
    assert (len(study.experts), analyse(study).rankings["rpn-mean"].scores.tolist()) == (2, [18])


def test_an_experts_own_words_become_comments_and_a_bad_rating_is_named():
    result = read("""
        Expert | E-mail           | Failure mode | Part | S   | O | Notes
        Lead   | lead@example.org | Leak         | P7   | 8   | 3 | Seen twice
        Fitter |                  | Leak         | P7   | 7-8 | 4
    """)
    lead, fitter = result.study.rounds[0].responses
    assert (lead.comments, fitter.comments) == ({"FM1": "Notes: Seen twice"}, {"FM1": "severity: 7-8"})
    assert (result.study.experts[0].email, list(remarks(result))) == ("lead@example.org", [3])


def test_a_failure_mode_that_one_expert_spells_differently_is_pointed_out():
    result = read(LAYOUTS["rows"].replace("Fitter | Jam", "Fitter | Jamm"))
    assert (len(result.rows), list(remarks(result))) == (3, [3, 4])


def test_of_two_responses_from_one_address_the_later_counts():
    result = read("""
        Timestamp | Email | 3. Seal leaks [Severity] | 3. Seal leaks [Occurrence] | 3. Seal leaks [Why]
        1 March   | lead@example.org | 9 | 9
        2 March   | LEAD@example.org | 8 | 3 | Old seals
    """)
    assert (texts(result, "code", "name"), panel(result)) == ([("FM3", "Seal leaks")], [[[8, 3]]])
    assert (list(remarks(result)), result.study.rounds[0].responses[0].comments) == (
        [2],
        {"FM3": "Old seals"},
    )


def test_the_limits_count_failure_modes_and_experts_and_not_rows():
    def rows(experts, modes):
        lines = (f"E{expert} | Leak {mode} | 7 | 4" for expert in range(experts) for mode in range(modes))
        return as_text("Expert | Failure mode | S | O\n" + "\n".join(lines))

    assert len(read(rows(51, 100)).rows) == 100
    with pytest.raises(InputError, match="200 experts"):
        read(rows(201, 2))
