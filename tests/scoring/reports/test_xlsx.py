from datetime import date, datetime

import pytest

from scoring.analysis import analyse
from scoring.calculation import Section, whole_calculation
from scoring.common.tables import Column, DataTable
from scoring.reports import ReportOptions, tables_xlsx, xlsx_report
from scoring.reports.xlsx import sheets, workbooks
from surveys.examples import read_example
from tests.scoring.reports.awkward import ISSUED, busy_study
from tests.scoring.reports.opening import sheet_records, workbook


@pytest.fixture(scope="module")
def busy():
    return workbook(xlsx_report(analyse(busy_study()), ReportOptions(issued=ISSUED)))


def test_every_sheet_has_a_frozen_header_and_a_filter_and_is_in_the_contents(busy):
    assert all(sheet.freeze_panes and sheet.auto_filter.ref for sheet in busy.worksheets[1:])
    assert busy.sheetnames[:4] == ["Worksheet", "Results", "Answers", "Actions"]
    assert {row["Sheet"] for row in sheet_records(busy["Contents"])} | {"Contents"} == {
        *busy.sheetnames,
        None,
    }
    assert {"Confidence", "Before and after", "Last round cells", "Disagreement"} <= set(busy.sheetnames)
    assert not [name for name in busy.sheetnames if "Network" in name]


def test_an_action_has_a_real_date_and_says_when_it_is_overdue(busy):
    late = next(row for row in sheet_records(busy["Actions"]) if row["Owner"] == "Shift lead")
    assert (late["Due"].date(), late["Status"]) == (date(2026, 2, 1), "Open, overdue")
    assert isinstance(late["Due"], datetime)


def test_a_network_has_its_results_simulation_and_working():
    analysis = analyse(read_example("earth-dams"))
    book = workbook(xlsx_report(analysis))
    first = sheet_records(book["Network criticality"])[0]
    assert first["Criticality"] == pytest.approx(max(analysis.network.scores.values()))
    assert {"Network chains", "Network cuts", "Network at least once"} <= set(book.sheetnames)
    assert "Strength of each link" in [row["Table"] for row in sheet_records(book["Contents"])]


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


def test_working_too_long_for_the_report_is_named_and_downloads_whole(monkeypatch):
    monkeypatch.setattr(workbooks, "LONGEST_WORKING", 50)
    analysis = analyse(read_example("chemical-plant"))

    def entry(book):
        return next(row for row in sheet_records(book["Contents"]) if row["Table"] == "Each expert's share")

    assert "84 rows" in entry(workbook(xlsx_report(analysis)))["How to read it"]
    whole = workbook(tables_xlsx(whole_calculation(analysis)))
    assert whole[entry(whole)["Sheet"]].max_row == 3 + 84


def test_an_issued_report_is_the_same_every_time():
    analysis, options = analyse(read_example("waste-dump")), ReportOptions(revision=1, issued=ISSUED)
    assert xlsx_report(analysis, options) == xlsx_report(analysis, options)
