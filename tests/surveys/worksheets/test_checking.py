"""The two principles: nothing is lost, and the sheet checks the reading."""

from random import Random

import pytest

from scoring.analysis import analyse
from scoring.reports import xlsx_report
from surveys.errors import InputError
from surveys.worksheets import read_any
from tests.surveys.worksheets.sheets import as_text, as_workbook, as_xlsx, ranks, read, remarks, roles, texts

RANKS = [(8, 3, 5), (6, 4, 2), (7, 2, 9), (3, 5, 4)]
NAMES = ["Leak", "Jam", "Tear", "Dent"]


def table(header, cells, rows=RANKS):
    lines = (f"{name} | {cells(*row)}" for name, row in zip(NAMES, rows, strict=True))
    return "\n".join([f"Failure mode | {header}", *lines])


ROWS = table("Cause | S | O | D | RPN", lambda s, o, d: f"Wear | {s} | {o} | {d} | {s * o * d}")


def asked(result):
    return [question.option for question in result.questions]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Ernst | Kans | Vindbaar | RPN", lambda s, o, d: f"{s} | {o} | {d} | {s * o * d}"),
        ("Ernst | Kans | Vindbaar | Totaal", lambda s, o, d: f"{s} | {o} | {d} | {s * o * d}"),
        ("Shift | S | Kans | Vindbaar | RPN", lambda s, o, d: f"2 | {s} | {o} | {d} | {s * o * d}"),
        ("S | O | Detection | Escape | RPN", lambda s, o, d: f"{s} | {o} | {11 - d} | {d} | {s * o * d}"),
        ("Zeta | O | Severity | RPN", lambda s, o, d: f"{d} | {o} | {s} | {s * o * d}"),
        ("S | O | D | S x O", lambda s, o, d: f"{s} | {o} | {d} | {s * o}"),
        ("S | O | Criticality | D | RPN", lambda s, o, d: f"{s} | {o} | {s * o} | {d} | {s * o * d}"),
        (
            "S | O | D | Action | S | O | D | RPN",
            lambda s, o, d: f"{s} | {o} | {d} | Fix | {s} | 1 | 2 | {s * 2}",
        ),
    ],
)
def test_the_ratings_are_the_columns_that_give_the_rpn(header, cells):
    result = read(table(header, cells))
    assert (ranks(result), result.remarks) == (RANKS, ())


def test_the_rpn_may_show_fewer_factors_or_more():
    fewer = read(table("S | O | D | RPN", lambda s, o, d: f"{s} | {o} | {d} | {s * o}"))
    assert (ranks(fewer)[0], texts(fewer, "extra")[0]) == ((8, 3), ({"D": "5"},))
    more = read(table("S | O | D | Cost | RPN", lambda s, o, d: f"{s} | {o} | {d} | {o} | {s * o * d * o}"))
    assert (ranks(more)[0], more.study.factors[3].name, more.check.agreeing) == ((8, 3, 5, 3), "Cost", 4)


def test_a_sheet_that_contradicts_every_reading_is_asked_about():
    lines = table("S | O | D | RPN", lambda s, o, d: f"{s} | {o} | {d} | {s + o + d}")
    with pytest.raises(InputError, match="Only 0 of the 4 RPNs in column E"):
        read_any(as_text(lines), "a.csv", warn=print)
    settled = read(lines, columns={"rpn": ""})
    assert (ranks(settled), texts(settled, "extra")[0]) == (RANKS, ({"RPN": "16"},))


def test_the_check_is_stated():
    told = []
    read_any(as_text(ROWS.replace("48", "84")), "a.csv", warn=print, tell=told.append)
    assert told == ["3 of 4 RPNs agree."]


def test_a_lone_row_of_tens_is_asked_about_until_it_is_kept_or_skipped():
    lines = ROWS.replace("\n", "\nThe way it goes wrong | Its origin | 10 | 10 | 10 | 1000\n", 1)
    assert asked(read(lines)) == ["keep_rows"]
    assert (ranks(read(lines, skip_rows=[2])), ranks(read(lines, keep_rows=[2]))[0]) == (RANKS, (10, 10, 10))
    assert list(remarks(read(ROWS.replace("\nTear", "\nFire | Spark | 10 | 10 | 10\nTear")))) == [4]


@pytest.mark.parametrize(
    "first",
    [
        "Describe the failure | List the causes | 9 | 9 | 9 | 729",
        "Failure mode goes here | Root cause of it | 5 | 5 | 5 | 125",
        "Example: flat tyre | Nail | 9 | 9 | 9 | 729",
    ],
)
def test_a_forms_rated_help_and_example_are_skipped(first):
    lines = ROWS.replace("\n", f"\n{first}\n", 1)
    assert (ranks(read(lines)), list(remarks(read(lines)))) == (RANKS, [2])
    assert len(ranks(read(lines, keep_rows=[2]))) == 5


@pytest.mark.parametrize(
    ("tail", "rows"),
    [
        ("\nHigh risks | | | | | 2\nLow risks | | | | | 2", 4),
        ("\nRev | Description | By\nA | First issue | Quality", 4),
        ("High risks | 2", 4),
        ("\nCrack | Cold weather\nRust | Rain", 6),
        ("\nCrack | Cold weather | 7", 5),
    ],
)
def test_under_the_table_only_rows_like_its_own_are_failure_modes(tail, rows):
    assert len(read(f"{ROWS}\n{tail}").rows) == rows


def test_every_text_of_a_row_is_kept_whatever_its_heading():
    headings = (
        "Area|Function|Requirement|Class|Effect|Controls|Prevention|Action|Owner|Status|Notes|Zork||ID|Due"
    )
    random = Random(1)
    for _ in range(40):
        header = ["Failure mode", "S", "O", *random.choices(headings.split("|"), k=random.randrange(1, 10))]
        random.shuffle(header)
        rows = [
            [
                str(random.randint(1, 9)) if name in ("S", "O") else f"word{row}x{n}z"
                for n, name in enumerate(header)
            ]
            for row in range(3)
        ]
        kept = str(read("\n".join("|".join(row) for row in [header, *rows])).study)
        assert [text for row in rows for text in row if text not in kept] == [], header


def test_what_a_role_cannot_hold_is_kept_under_its_heading():
    result = read("ID | Failure mode | S | O | Owner\nA | Leak | 7-8 | 3 | Toolroom\nA | Jam | 6 | 2")
    assert texts(result, "extra") == [({"ID": "A", "S": "7-8", "Owner": "Toolroom"},), ({"ID": "A"},)]


def test_the_reason_beside_a_rating_is_kept():
    result = read("Failure mode | S | O\nLeak | 8 (stops the line) | 3 - Low")
    assert (ranks(result), texts(result, "extra")) == ([(8, 3)], [({"S": "8 (stops the line)"},)])


def test_a_column_that_changes_within_a_failure_mode_is_not_its_step():
    result = read(
        "Found in | Failure mode | S | Cause | O\nAudit | Leak | 8 | Seal | 3\nTrial | | | Hose | 2"
    )
    assert (ranks(result), texts(result, "step", "name")) == ([(8, 3), (8, 2)], [("", "Leak")] * 2)


def test_own_columns_that_are_named_like_ours_come_back_from_our_workbook():
    study = read("Failure mode | S | O | Rank | Due\nLeak | 8 | 3 | Top | Q3").study
    assert texts(read(xlsx_report(analyse(study))), "extra") == [({"Rank": "Top", "Due": "Q3"},)]


def test_the_title_block_and_the_sign_offs_become_the_header():
    above = "Kettle FMEA\nProduct: Kettle | | Revision: | 4 | Key date:\nTeam | Quality | Site | North\n\n"
    assert read(f"{above}{ROWS}\nApproved by: Plant lead").study.header == {
        "Title": "Kettle FMEA",
        "Product": "Kettle",
        "Revision": "4",
        "Team": "Quality",
        "Site": "North",
        "Approved by": "Plant lead",
    }


def test_a_title_across_the_table_is_a_level_above_the_steps():
    result = read(as_xlsx("Step | Failure mode | S | O\nWet end\nDosing | Leak | 7 | 4", ["A2:D2"]))
    assert texts(result, "structure", "step") == [(("Wet end",), "Dosing")]


def test_severity_is_shared_only_where_the_sheet_gives_one_for_one_effect():
    result = read("""
        Step | Failure mode | Effect | S | Cause | O
        Fill | Leak         | Spill  | 7 | Seal  | 4
             |              |        |   | Hose  | 3
             | Leak         | Spill  | 8 | Valve | 2
             | Drip         | Spill  | 8 | Tap   | 2
             | Jam          | Stop   | 8 | Dirt  | 2
        Cap  | Jam          | Stop   | 8 | Dirt  | 2
    """)
    assert [mode.shares.get("S") for mode in result.study.failure_modes] == [
        None,
        "FM1",
        None,
        "FM3",
        None,
        None,
    ]
    assert [row[0] for row in ranks(result)] == [7, 7, 8, 8, 8, 8]


@pytest.mark.parametrize(
    ("sheets", "top", "meaning"),
    [
        ({"Severity": "Effect | Rank\nFatal | 9-10\nLoss | 4-8\nSlight | 1-3"}, 10, "Slight"),
        (
            {
                "Scales": "Severity scale\nRank | Word\n1 | None\n2 | Low\n3 | Mid\n4 | High\n"
                "5 | Bad\n6 | Worst"
            },
            6,
            "None",
        ),
        ({"Steps": "No | Task\n1 | Meet\n2 | List\n3 | Rate\n4 | Rank\n5 | Act\n6 | Check"}, 4, ""),
    ],
)
def test_a_scale_on_another_sheet_gives_the_top_and_the_meanings(sheets, top, meaning):
    content = as_workbook({"FMEA": "Failure mode | S | O\nLeak | 4 | 2", **sheets})
    for result in (read(content), read(content, sheet="FMEA")):
        assert (result.study.scales[0].top, result.study.scales[0].terms[0].description) == (top, meaning)


def test_controls_are_told_from_actions_by_where_they_stand():
    header = "Failure mode | S | O | Mitigation | D | RPN | Mitigation | Additional controls"
    assert roles(read(f"{header}\nLeak | 8 | 3 | Look | 5 | 120 | Seal | Alarm")).split()[3::3] == [
        "controls",
        "action",
    ]
