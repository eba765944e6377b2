import pytest

from surveys.worksheets import vocabulary
from surveys.worksheets.headings import meanings
from tests.surveys.worksheets.sheets import as_ods, as_text, as_xlsx, ranks, read, roles, texts

ROW = "Dosing | Too much caustic | Batch out of range | Valve sticks | 7 | 4 | 3 | 84"


@pytest.mark.parametrize(
    "header",
    [
        "Item | Potential Failure Mode | Potential Effect(s) of Failure | Potential Cause(s) /"
        " Mechanism(s) of Failure | Sev | Occur | Detec | R.P.N.",
        "ProcessStep | FailureMode | FailureEffect | RootCause | SeverityRating | ProbRank"
        " | DetScore | RPNValue",
        "process_step | failure_mode | effect | cause | S_before | O_before | D_before | rpn_before",
        "Proces | Failue Mode | Efects | Causes | Severety | Occurrance | Detecton | RPN",
        "Function | Failure¶Mode | Effect | Cause | S¶E¶V | O¶C¶C | D¶E¶T | R¶P¶N",
        "Steps in the Process | Failure Mode | Failure Effects | Failure Causes | Severity (1-10)"
        " | Likelihood of Occurrence (1-10) | Likelihood of Detection (1-10) | Risk Profile Number (RPN)",
        "Step | Failure mode¶What could cause harm? | Effect: what does the failure do?"
        " | Cause (why it occurs) | Severity¶How bad is the effect?"
        " | Occurrence - how often is the cause seen | Detection¶How well do controls detect it? | S x O x D",
        "Activity | Hazard | Consequence | Cause | Impact | Likelihood | Detectability | Risk score",
        "Component | Risk | Impact | Cause of occurrence | Severity of effect | Probability | Control | Risk",
        "Étape | Mode de défaillance | Effets | Causes | Gravité | Fréquence | Non-détection | Criticité",
        "Prozessschritt | Möglicher Fehler | Fehlerfolge | Fehlerursache | B | A | E | RPZ",
        "Funktion | Fehlerart | Folgen | Ursache | Bedeutung | Auftreten | Entdeckung | Risikoprioritätszahl",
        "Proceso | Modo de falla | Efecto | Causa | Severidad | Ocurrencia | Detección | NPR",
        "Etapa | Modo de falha potencial | Efeito | Causa | Gravidade | Ocorrência | Detecção | NPR",
        "İŞLEM | HATA TÜRÜ | HATANIN ETKİSİ | HATANIN NEDENİ | Ş | O | S | RÖS",
        "فرآيند | حالت خرابي | اثر خرابی | علت خرابی | شدت اثر | احتمال وقوع | احتمال كشف | عدد اولویت ریسک",
        "过程 | 潜在失效模式 | 潜在失效后果 | 潜在失效起因 | 严¶重¶度 | 频度(O) | 探测度 | 风险顺序数",
        "工程 | 故障モード | 故障の影響 | 故障の原因 | 影響度 | 発生度 | 検出度 | 危険優先数",
        "공정명 | 잠재적 고장 모드 | 고장영향 | 고장원인 | 심각도 | 발생도 | 검출도 | 위험우선순위",
        "Операция | Вид отказа | Последствие | Причина | Значимость | Возникновение | Обнаружение | ПЧР",
        "Bauteil | Fehler | Wirkung | Ursache | S | W | E | RPZ",
        "Step | Finding | Effect | Cause | S | O | D | Points",
    ],
)
def test_headings_are_known_in_each_language_and_spelling(header):
    result = read(f"{header}\n{ROW}")
    assert roles(result) == "step failure_mode effect cause severity occurrence detection rpn"
    assert ranks(result) == [(7, 4, 3)]


AIAG_4 = """
POTENTIAL FAILURE MODE AND EFFECTS ANALYSIS
Item: Door | | Process Responsibility: Body | | | | FMEA Number: 1450 | | | | | Key Date: 2026
Process Step / Function | Requirement | Potential Failure Mode | Potential Effect(s) of Failure | Severity \
| Classification | Potential Cause(s) of Failure | Current Process | | | | RPN | Recommended Action \
| Responsibility & Target Completion Date | Action Results
| | | | | | | Controls Prevention | Occurrence | Controls Detection | Detection | | | \
| Actions Taken & Completion Date | Severity | Occurrence | Detection | RPN
Waxing | Cover the panel | Thin wax | Rust | 7 | SC | Head too high | None | 8 | Film check | 5 | 280 \
| Add a depth stop | Tooling 2026-03-15 | Stop added | 7 | 2 | 5 | 70
| | | | | | Head clogged | Purge | 5 | Film check | 5 | 175 | None
"""
AIAG_4_MERGES = ["A1:S1", "H3:K3", "O3:S3", *(f"{c}3:{c}4" for c in "ABCDEFGLMN"), "C5:C6", "E5:E6"]


@pytest.mark.parametrize(
    "content",
    [as_text(AIAG_4), as_xlsx(AIAG_4, AIAG_4_MERGES), as_ods(AIAG_4, AIAG_4_MERGES)],
    ids=["csv", "xlsx", "ods"],
)
def test_the_aiag_4th_edition_form(content):
    result = read(content)
    assert result.header_rows == (3, 4)
    assert ranks(result) == [(7, 8, 5), (7, 5, 5)]
    assert texts(result, "name", "controls", "after_action") == [
        ("Thin wax", "None\nFilm check", {"S": "7", "O": "2", "D": "5"}),
        ("Thin wax", "Purge\nFilm check", {}),
    ]
    [action] = result.study.actions
    assert (action.owner, str(action.due), action.status) == ("Tooling", "2026-03-15", "done")


AIAG_VDA = """
| Structure Analysis (Step 2) | | | Function Analysis (Step 3) | Failure Analysis (Step 4) | | | \
| Risk Analysis (Step 5) | | | | | Optimization (Step 6)
Issue # | 1. Process Item System, Subsystem, Part Element or Name of Process \
| 2. Process Step Station No. and Name of Focus Element | 3. Process Work Element 4M Type \
| 2. Function of the Process Step and Product Characteristic \
| 1. Failure Effects (FE) to the Next Higher Level Element and/or End User | Severity (S) of FE \
| 2. Failure Mode (FM) of the Process Step | 3. Failure Cause (FC) of the Work Element \
| Current Prevention Control (PC) of FC | Occurrence (O) of FC | Current Detection Controls (DC) of FC or FM \
| Detection (D) of FC/FM | PFMEA AP | Prevention Action | Detection Action | Responsible Person's Name \
| Target Completion Date | Status | Action Taken with Pointer to Evidence | Completion Date | Severity (S) \
| Occurrence (O) | Detection (D) | PFMEA AP | Remarks
1 | Motor line | OP 30 Press bearing | Machine | Seat the bearing | Motor seizes | 8 | Bearing too shallow \
| Press stops early | Force set by sheet | 5 | Lot check | 2 | M | Add position sensor | Log the force \
| Process lead | 2026-05-01 | Open | | | 8 | 3 | 2 | L
"""


def test_the_aiag_vda_form():
    result = read(AIAG_VDA)
    assert roles(result) == (
        "code structure step - function effect severity failure_mode cause prevention occurrence "
        "detection_controls detection priority action action owner due status action_taken - severity_after "
        "occurrence_after detection_after priority_after -"
    )
    assert ranks(result) == [(8, 5, 2)]


def test_headings_typed_over_three_rows_without_merges():
    result = read("""
        Item     | Potential | Potential    | S | Potential  | O | Current  | D | R
        Function | Failure   | Effect(s) of | e | Cause(s)   | c | Controls | e | P
                 | Mode      | Failure      | v | of Failure | c |          | t | N
        Dosing   | Too much  | Scrap        | 7 | Valve      | 4 | Check    | 3 | 84
    """)
    assert roles(result) == "step failure_mode effect severity cause occurrence controls detection rpn"
    assert ranks(result) == [(7, 4, 3)]


def test_a_legend_above_the_header_is_not_the_header():
    result = read("""
        Rank | Severity | Occurrence | Detection
        1    | Minor    | Remote     | Certain
        10   | Fatal    | Frequent   | Impossible

        Failure mode | Effect | S | O | D
        Leak         | Spill  | 7 | 4 | 3
    """)
    assert (result.header_rows, ranks(result)) == ((5,), [(7, 4, 3)])


@pytest.mark.parametrize(
    "heading", ["Control plan ref.", "Control plan #", "Ref. control plan", "Action no."]
)
def test_a_reference_to_a_control_or_an_action_is_the_teams_own_column(heading):
    result = read(f"Failure mode | S | O | Controls / ref. | {heading}\nLeak | 7 | 4 | Gauge | CP-12")
    assert texts(result, "controls", "extra") == [("Gauge", {heading: "CP-12"})]


def test_effects_at_several_levels_are_joined():
    lines = "Failure mode | Effects | | S | O\n | Local | System\nLeak | Wet floor | Line stops | 7 | 4"
    for content in (as_text(lines), as_xlsx(lines, ["A1:A2", "B1:C1"])):
        assert texts(read(content), "effect") == [("Wet floor\nLine stops",)]


@pytest.mark.parametrize(
    ("header", "row", "after"),
    [
        ("S | O | D | S | O | D", "7 | 4 | 3 | 7 | 2 | 1", {"S": "7", "O": "2", "D": "1"}),
        ("S | New S | O | New O | D | New D", "7 | 6 | 4 | 2 | 3 | 1", {"S": "6", "O": "2", "D": "1"}),
        ("Residual O | S | O | D", "2 | 7 | 4 | 3", {"O": "2"}),
        (
            "S | O | D | RPN | S2 | O2 | D2 | RPN2",
            "7 | 4 | 3 | 84 | 7 | 2 | 1 | 14",
            {"S": "7", "O": "2", "D": "1"},
        ),
        ("S | O | D | S x O | RPN | Action | S'", "7 | 4 | 3 | 28 | 84 | Fix | 5", {"S": "5"}),
    ],
)
def test_a_second_set_of_ratings_is_after_action(header, row, after):
    result = read(f"Failure mode | {header}\nLeak | {row}")
    assert (ranks(result), texts(result, "after_action"), result.remarks) == ([(7, 4, 3)], [(after,)], ())


def test_detection_over_text_gives_controls_and_a_two_factor_study():
    result = read("Failure mode | Severity | Probability | Detection\nLeak | 7 | 4 | 2 operators check it")
    assert [factor.code for factor in result.study.factors] == ["S", "O"]
    assert texts(result, "controls") == [("2 operators check it",)]


def test_a_number_is_preferred_to_the_word_beside_it():
    assert ranks(read("Failure mode | Severity | Severity score | O\nLeak | High | 7 | 4")) == [(7, 4)]


def test_a_rating_under_an_unknown_heading_is_found_from_the_rpn():
    assert ranks(read("Failure mode | S | O | Escape | RPN\nLeak | 7 | 4 | 3 | 84")) == [(7, 4, 3)]


@pytest.mark.parametrize(
    ("lines", "columns", "expected"),
    [
        ("Failure mode | Severity A | Severity B | O\nLeak | 7 | 9 | 4", {"severity": "C"}, (9, 4)),
        ("Failure mode | S | O | Escape\nLeak | 7 | 4 | 3", {"detection": "D"}, (7, 4, 3)),
        ("Failure mode | S | O | Shift\nLeak | 7 | 4 | 3", {"detection": ""}, (7, 4)),
        ("Thing | S | O\nLeak | 7 | 4", {"failure_mode": "A"}, (7, 4)),
    ],
)
def test_unclear_columns_are_asked_about_until_they_are_given(lines, columns, expected):
    assert [question.option for question in read(lines).questions] == ["columns"]
    assert ranks(read(lines, columns=columns)) == [expected]


def test_a_sheet_with_no_header_is_read_once_its_columns_are_given():
    lines = "Leak | 7 | 4\nJam | 6 | 2"
    unread = read(lines)
    assert unread.study is None
    assert [column.examples for column in unread.columns] == [("Leak", "Jam"), ("7", "6"), ("4", "2")]
    columns = {"failure_mode": "A", "severity": "B", "occurrence": "C"}
    assert ranks(read(lines, header_row=0, columns=columns)) == [(7, 4), (6, 2)]


def test_a_heading_merged_over_a_number_and_a_text_takes_the_text():
    result = read(as_xlsx("Failure mode | | S | | O\n1.1 | Leak | | 7 | 4", ["A1:B1", "C1:D1"]))
    assert (texts(result, "name"), ranks(result)) == ([("Leak",)], [(7, 4)])


def test_prose_full_of_headings_words_is_not_the_header():
    prose = "Pump control lost | Failure mode unknown | Hard to detect | Root cause is wear | Severe effects"
    assert read(f"Step | Failure mode\n{prose}").header_rows == (1,)


def test_a_healthcare_form_with_a_decision_tree():
    result = read("""
        | | Scoring | | | Decision Tree Analysis
        Failure Mode: first evaluate it before its causes | Potential Causes | Severity | Probability \
| Haz Score | Existing Control Measure? | Detectability | Proceed? \
| Actions or Rationale for Stopping | Person Responsible
        Wrong dose | Labels look alike | 4 | 3 | 12 | N | N | Y | Change the labels | Pharmacy
    """)
    assert roles(result) == "failure_mode cause severity occurrence rpn - - - action owner"
    assert ranks(result) == [(4, 3)]


def test_the_failure_mode_is_preferred_to_its_type():
    assert texts(read("Failure type | Failure mode | S | O\nMechanical | Seized | 7 | 4"), "name") == [
        ("Seized",)
    ]


@pytest.mark.parametrize("role", vocabulary.PHRASES)
def test_no_phrase_of_the_vocabulary_is_taken_for_another_role(role):
    phrases = [" ".join(phrase.replace("*", "").split()) for phrase in vocabulary.PHRASES[role].split(",")]
    assert [phrase for phrase in phrases if meanings(phrase)[:1] != ((role, True),)] == []


def test_a_is_the_severity_beside_the_german_w():
    assert ranks(read("Risiko | W | A\nLeck | 2 | 7")) == [(7, 2)]


def test_a_product_of_two_ratings_is_not_asked_about_as_the_third():
    result = read("Failure mode | S | O | Points\nLeak | 2 | 4 | 8")
    assert (result.columns[-1].role, ranks(result)) == ("rpn", [(2, 4)])


def test_a_column_of_prose_between_two_effects_is_an_effect():
    result = read(
        "Failure mode | Local effect | Next level | End effect\nLeak | Drips | Pump runs dry | Stop"
    )
    assert texts(result, "effect") == [("Drips\nPump runs dry\nStop",)]


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        ("Action and status", "action"),
        ("Mitigation / design control", "action"),
        ("Current controls / mitigation", "controls"),
        ("Improved design", "action"),
        ("Action status", "status"),
        ("Gegenmaßnahme", "action"),
        ("Action results", "action_taken"),
    ],
)
def test_an_action_is_told_from_its_status_and_its_result(heading, role):
    assert roles(read(f"Failure mode | S | O | {heading}\nLeak | 7 | 4 | New seal")).split()[-1] == role


def test_numbered_steps_and_failures_are_text():
    result = read("Process | Function | Failure | S | O\n20. Mixing | Blend the batch | 2. Lumps | 7 | 4")
    assert texts(result, "step", "name") == [("20. Mixing", "2. Lumps")]


def test_a_column_under_an_unknown_heading_is_kept_until_it_is_given_a_role():
    lines = "Failure mode | Effect | Oorzaak | S | O\nLeak | Wet floor | Seal worn | 7 | 4"
    assert texts(read(lines), "cause", "extra") == [("", {"Oorzaak": "Seal worn"})]
    assert texts(read(lines, columns={"cause": "C"}), "cause", "extra") == [("Seal worn", {})]
    assert texts(read(lines, columns={"own": "B", "ignored": "C"}), "extra") == [({"Effect": "Wet floor"},)]
