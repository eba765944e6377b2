from dataclasses import replace
from datetime import date, datetime

import pytest

from scoring.analysis import analyse
from scoring.calculation import Section
from scoring.common.tables import Column, DataTable
from scoring.network.tables import network_tables
from scoring.reports import ReportOptions, calculation_xlsx, tables_xlsx, xlsx_report
from scoring.reports.xlsx import sheets, workbooks
from surveys.examples import read_example
from tests.scoring.reports.awkward import ISSUED, busy_study
from tests.scoring.reports.opening import sheet_records, workbook


@pytest.fixture(scope="module")
def busy():
    return workbook(xlsx_report(analyse(busy_study()), ReportOptions(issued=ISSUED)))


def test_the_report_has_a_handful_of_sheets_with_frozen_headers_and_filters(busy):
    assert (
        ", ".join(busy.sheetnames) == "Worksheet, Results, Answers, Actions, Before and after, Panel, About"
    )
    assert all(sheet.freeze_panes and sheet.auto_filter.ref for sheet in busy.worksheets[1:])
    assert {"Rests on", "Likely rank"} <= sheet_records(busy["Results"])[0].keys()


def test_an_action_has_a_real_date_and_says_when_it_is_overdue(busy):
    late = next(row for row in sheet_records(busy["Actions"]) if row["Owner"] == "Shift lead")
    assert (late["Due"].date(), late["Status"]) == (date(2026, 2, 1), "Open, overdue")
    assert isinstance(late["Due"], datetime)


def test_the_reason_for_needing_no_action_is_in_the_workbook():
    study = read_example("chemical-plant")
    first, *others = study.failure_modes
    study = replace(study, failure_modes=(replace(first, no_action_needed="Accepted"), *others))
    [row] = sheet_records(workbook(xlsx_report(analyse(study)))["No action needed"])
    assert (row["Code"], row["Reason"]) == (first.code, "Accepted")


def test_a_network_has_its_criticality_in_the_report_and_the_rest_in_the_calculation():
    analysis = analyse(read_example("earth-dams"))
    first = sheet_records(workbook(xlsx_report(analysis))["Network criticality"])[0]
    assert first["Criticality"] == pytest.approx(max(analysis.network.scores.values()))
    tables = {row["Table"] for row in sheet_records(workbook(calculation_xlsx(analysis))["Contents"])}
    assert {"Strength of each link", "Each expert's share", "How sure the ranking is"} <= tables
    assert {table.title for table in network_tables(analysis).values()} <= tables


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", "http://example.org", "007", "<r><t>bold</t></r>", "<r>&</r>"]
)
def test_text_stays_text(text):
    sheet = workbook(
        tables_xlsx([Section("One", "", [DataTable(text, [Column(text)], [[text]])])])
    ).worksheets[1]
    for cell in (sheet["A3"], sheet["A4"]):
        assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_rows_past_excels_limit_go_on_to_further_sheets(monkeypatch):
    monkeypatch.setattr(sheets, "EXCEL_ROWS", 7)
    table = DataTable(
        "A\ufffe\x01title: too long/odd [for] a sheet?", [Column("N", 0)], [[n] for n in range(9)]
    )
    parts = workbook(tables_xlsx([Section("One", "", [table])])).worksheets[1:]
    assert [[row[0] for row in list(part.values)[2:]] for part in parts] == [
        ["N", 0, 1, 2, 3],
        ["N", 4, 5, 6, 7],
        ["N", 8],
    ]


def test_answers_too_long_for_the_report_are_left_to_the_csv(monkeypatch):
    monkeypatch.setattr(workbooks, "MOST_ANSWER_ROWS", 27)
    book = workbook(xlsx_report(analyse(read_example("chemical-plant"))))
    assert "Answers" not in book and "28 rows" in dict(book["About"].values)["Sheet “Answers”"]


def test_an_issued_report_is_the_same_every_time():
    analysis, options = analyse(read_example("waste-dump")), ReportOptions(revision=1, issued=ISSUED)
    assert xlsx_report(analysis, options) == xlsx_report(analysis, options)
