import io
from dataclasses import replace
from datetime import date, datetime
from random import Random

import pytest
import xlsxwriter
from openpyxl.styles import Font

from surveys.errors import InputError
from surveys.worksheets import read_any
from surveys.worksheets.filling import cells, unplaced
from tests.scoring.exchange.forms import (
    COMPANY,
    NEW,
    PLAIN,
    RATED,
    SHEET,
    action,
    added,
    changed,
    edited,
    fill,
    imported,
    opened,
    rows,
)
from tests.surveys.worksheets.sheets import SAMPLES, as_text, as_xlsx, saved, unzipped, zipped


def test_a_form_that_says_what_the_study_says_comes_back_byte_for_byte():
    for path in [*SAMPLES.glob("*.xlsx"), *SAMPLES.glob("hard/[!e]*.xlsx")]:
        content = path.read_bytes()
        filled = fill(content, imported(content))
        if path.name == "typing-slips.xlsx":
            assert [one.heading for one in filled.changes] == ["RPN"]
        else:
            assert filled.content == content, path.name


def test_only_changed_cells_change_and_formulas_show_fresh_results():
    study = changed(imported(COMPANY), 0, rating_O="6", cause="=1+1", after_S="5", after_O="2", after_D="4")
    study = changed(study, 0, actions=[action("Pin the stop", owner="Toolroom", due="2027-01-05")])
    study = replace(study, header=study.header | {"Revision": "D"})
    filled = fill(COMPANY, study)
    old, new = (opened(content)["PFMEA"] for content in (COMPANY, filled.content))
    differing = {c.coordinate: c.value for row in new for c in row if c.value != old[c.coordinate].value}
    assert differing == {
        "O4": "D",
        "H9": "=1+1",
        "J9": 6,
        "N9": "Pin the stop",
        "O9": "Toolroom, 2027-01-05",
        "Q9": 5,
        "R9": 2,
        "S9": 4,
        "T9": "=Q9*R9*S9",
    }
    assert new["H9"].data_type == "s" and {one.address for one in filled.changes} == differing.keys() - {"T9"}
    assert all(cell._style == old[cell.coordinate]._style for row in new for cell in row)
    results = opened(filled.content, values=True)["PFMEA"]
    assert [results[cell].value for cell in ("M9", "M10", "T9")] == [120, 100, 40]
    before, after = unzipped(COMPANY), unzipped(filled.content)
    assert {name for name in before | after if before.get(name) != after.get(name)} == {SHEET}
    assert fill(COMPANY, study).content == filled.content == fill(filled.content, study).content


def test_new_rows_join_their_merged_cells_and_take_their_neighbours_looks_and_rules():
    study = added(imported(COMPANY), 2, like=1, cause="Blade deflects", rating_O="7", actions=[])
    study = added(study, len(study.lines), **NEW, **RATED, actions=[action("Limit it"), action("Brace it")])
    filled = fill(COMPANY, study)
    sheet, results = opened(filled.content)["PFMEA"], opened(filled.content, values=True)["PFMEA"]
    assert (filled.new_rows, filled.unplaced) == ([11, 22, 23], [])
    assert {"A9:A11", "F9:F11", "A12:A16", "A19:A21"} <= set(map(str, sheet.merged_cells.ranges))
    assert [sheet[f"M{row}"].value for row in (11, 13, 22)] == ["=F9*J11*L11", "=F12*J13*L13", "=F22*J22*L22"]
    assert [results[f"M{row}"].value for row in (11, 13, 22)] == [175, 100, 24]
    assert (sheet["H11"]._style, sheet["A22"]._style) == (sheet["H10"]._style, sheet["A19"]._style)
    assert sheet.row_dimensions[22].height == sheet.row_dimensions[21].height
    assert [str(rule.sqref) for rule in sheet.conditional_formatting] == ["M9:M23 T9:T23"]
    assert "F9:F23" in str(sheet.data_validations.dataValidation[0].sqref)
    assert sheet.print_area == "'PFMEA'!$A$1:$T$23"
    back = imported(filled.content)
    assert [(one.cells, list(one.actions)) for one in back.lines] == [
        (one.cells, list(one.actions)) for one in study.lines
    ]


def excel_form(*, more=lambda book, sheet: None):
    """With shared strings, saved results, a table, a note, a chart and a sheet of totals."""
    book = xlsxwriter.Workbook(content := io.BytesIO())
    sheet, totals = book.add_worksheet("Line 2"), book.add_worksheet("Totals")
    headings = [
        "Failure mode",
        "Cause",
        "Severity",
        "Occurrence",
        "Detection",
        "RPN",
        "Level",
        "Action",
        "Due",
    ]
    sheet.add_table("A1:I4", {"name": "Risks", "columns": [{"header": text} for text in headings]})
    for row, name in enumerate(("Leak", "Jam", "Crack"), start=2):
        sheet.write_row(f"A{row}", [name, f"Cause of the {name}", 5, row, 2])
        sheet.write_formula(
            f"F{row}", "=" + "*".join(f"Risks[[#This Row],[{one}]]" for one in headings[2:5]), None, 10 * row
        )
        sheet.write_formula(f"G{row}", f'=IF(F{row}>=Limit,"High","Low")', None, "Low")
        sheet.write_blank(f"I{row}", None, book.add_format({"num_format": "dd.mm.yyyy"}))
    sheet.write("A7", "Approved by: Quality")
    sheet.write_comment("B4", "Seen twice")
    chart = book.add_chart({"type": "bar"})
    chart.add_series({"values": "='Line 2'!$F$2:$F$4"})
    sheet.insert_chart("B10", chart)
    book.define_name("Limit", "=Totals!$B$1")
    totals.write("B1", 60)
    formulas = {
        "SUM('Line 2'!F2:F4)": 90,
        "'Line 2'!F4": 40,
        "MEDIAN('Line 2'!F2:F4)": 30,
        "MEDIAN(B1,B1)": 60,
    }
    for row, (formula, result) in enumerate(
        (formulas | {'COUNTIF(\'Line 2\'!G:G,"High")&" high"': "0 high"}).items()
    ):
        totals.write_formula(row, 0, formula, None, result)
    more(book, sheet)
    book.close()
    return content.getvalue()


def test_all_that_points_below_a_new_row_moves_with_it():
    form = excel_form()
    study = changed(imported(form, top=10), 2, rating_O="9", actions=[action("Anneal", due="2027-03-01")])
    study = added(added(study, 1, failure_mode="Rust", **RATED), 4, failure_mode="Dent", **RATED)
    content = fill(form, study).content
    book, results, parts = opened(content), opened(content, values=True), unzipped(content)
    assert [row[5:7] for row in rows(content)[:5]] == [
        [20, "Low"],
        [24, "Low"],
        [30, "Low"],
        [90, "High"],
        [24, "Low"],
    ]
    assert [cell.value for cell in book["Totals"]["A"][:2]] == ["=SUM('Line 2'!F2:F6)", "='Line 2'!F5"]
    # A result that cannot be worked out is not left stale, and one that nothing touched is kept.
    assert [cell.value for cell in results["Totals"]["A"]] == [188, 90, None, 60, "1 high"]
    sheet = book["Line 2"]
    assert (sheet.tables["Risks"].ref, sheet["B5"].comment.text, sheet["A9"].value) == (
        "A1:I6",
        "Seen twice",
        "Approved by: Quality",
    )
    assert sheet["I5"].value == datetime.fromisoformat("2027-03-01")
    assert (
        b"$F$2:$F$6" in parts["xl/charts/chart1.xml"] and b"<xdr:row>11<" in parts["xl/drawings/drawing1.xml"]
    )
    assert b"<x:Row>4<" in parts["xl/drawings/vmlDrawing1.vml"]


@pytest.mark.parametrize(("other", "shown"), [(None, "mm-dd-yy"), (date(2027, 1, 20), "yyyy-mm-dd")])
def test_a_due_date_is_a_date_in_a_cell_that_had_no_date_format(other, shown):
    book = opened(edited(as_xlsx(PLAIN), I1="Action", J1="Due", I2="Bund", J2=other))
    book.active["J4"].font = Font(bold=True)
    study = changed(imported(form := saved(book)), 2, actions=[action("Chuck", due="2027-03-01")])
    filled = fill(form, study)
    cell = opened(filled.content).active["J4"]
    assert (cell.value.date(), cell.number_format, cell.font.b) == (date(2027, 3, 1), shown, True)
    assert (filled.unplaced, fill(filled.content, study).changes) == ([], [])


def test_shared_formulas_and_macros_survive_and_the_list_of_formulas_is_dropped():
    parts = unzipped(edited(as_xlsx(PLAIN), D3=8, H2="=D2*F2*G2", H3="=1", H4="=1"))
    parts[SHEET] = (
        parts[SHEET]
        .replace(b"<f>D2", b'<f t="shared" ref="H2:H4" si="0">D2')
        .replace(b"<f>1</f>", b'<f t="shared" si="0"/>')
    )
    link = b'<Relationship Id="c" Type="x/calcChain" Target="calcChain.xml"/></Rel'
    parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace(b"</Rel", link)
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(
        b"sheet.main", b"sheet.macroEnabled.main"
    )
    form = zipped(parts | {"xl/calcChain.xml": b"<calcChain/>", "xl/vbaProject.bin": b"\xd0\xcf macros"})
    study = changed(imported(as_xlsx(PLAIN)), 2, rating_D="1")
    filled = fill(form, added(study, 1, like=0, cause="Foam", rating_O="1"))
    after = unzipped(filled.content)
    assert (filled.ending, after["xl/vbaProject.bin"]) == (".xlsm", b"\xd0\xcf macros")
    assert "xl/calcChain.xml" not in after and b"calcChain" not in after["xl/_rels/workbook.xml.rels"]
    assert b"<f>D5*F5*G5</f><v>30</v>" in after[SHEET] and b"<f>D3*F3*G3</f><v>32</v>" in after[SHEET]


def test_what_has_no_place_is_listed_on_one_added_sheet():
    form = excel_form(more=lambda book, sheet: sheet.write_array_formula("L8:L9", "{=F2:F3}"))
    study = changed(changed(imported(form), 0, retired=True), 1, function="Hold the oil")
    study = added(replace(study, lines=study.lines[:2], header={"Team": "Quality"}), 1, failure_mode="=Rust")
    filled = fill(form, replace(study, lines=[replace(one, code=f"X{one.code}") for one in study.lines]))
    assert [(one.row, one.reason, one.text) for one in filled.unplaced] == [
        ("", unplaced.NO_CELL, "Quality"),
        ("2", unplaced.RETIRED, ""),
        ("", "No row was inserted: the form has an array formula.", "=Rust"),
        ("3", unplaced.NO_COLUMN, "Hold the oil"),
        ("4", unplaced.NOT_IN_STUDY, ""),
    ]
    book = opened(filled.content)
    assert (book.sheetnames[-1], book["From riskapp"]["F4"].data_type) == ("From riskapp", "s")
    assert unzipped(filled.content)[SHEET] == unzipped(form)[SHEET]
    assert opened(fill(filled.content, study).content).sheetnames == book.sheetnames
    assert len(read_any(filled.content, "form.xlsx", warn=print).failure_modes) == 3


def test_a_merged_severity_takes_the_worst_and_the_others_are_listed():
    filled = fill(COMPANY, changed(imported(COMPANY), 1, rating_S="7"))
    assert [(one.address, one.new) for one in filled.changes] == [("F9", "7")]
    assert [(one.code, one.reason, one.text) for one in filled.unplaced] == [("FM1", cells.IS_MERGED, "5")]


def test_a_blank_cell_stays_blank_only_while_it_means_the_same_as_above():
    form = edited(as_xlsx(PLAIN), H3="=D2*F3*G3")
    study = imported(form)
    both = changed(changed(study, 0, rating_S="9", step="Dosing"), 1, rating_S="9", step="Dosing")
    assert [row[:4] + row[7:] for row in rows(fill(form, both).content)[:2]] == [
        ["Dosing", "Overfill", "Spill", 9, 108],
        [None, None, None, None, 90],
    ]
    assert rows(fill(form, changed(study, 0, rating_S="9")).content)[1][3::4] == [8, 80]


@pytest.mark.parametrize(("codes", "written"), [((1, 2), "3"), (("10.1", "10.2"), "FM3")])
def test_a_new_row_gets_a_bare_number_only_where_the_form_counts_its_rows(codes, written):
    form = as_xlsx("No.|Failure mode|S|O\n{}|Leak|8|3\n{}|Jam|2|2".format(*codes))
    content = fill(form, added(imported(form), 2, failure_mode="Rust")).content
    assert (str(rows(content)[2][0]), imported(content).lines[2].code) == (written, "FM3")


def test_the_panels_ratings_can_be_left_out():
    form = as_xlsx(PLAIN)
    study = changed(imported(form), 2, rating_S="9", rating_O="1", unagreed=["rating S"])
    assert rows(fill(form, study.only_agreed()).content)[2][3:] == [6, "Worn chuck", 1, 7, 42]
    assert fill(form, study).unagreed == 7


@pytest.mark.parametrize(
    ("lines", "options", "cell", "value"),
    [
        ("Failure mode|S/O/D|RPN\nLeak|8/3/5|120\nJam|2/2/2|8", {}, "B2", "8/2/5"),
        ("Failure mode|S|O\nLeak|8|3 - Low\nJam|2|2 - Remote", {}, "C2", "2 - Remote"),
        ("Failure mode|S|O\nLeak|8|3\nJam|2|9", {"reverse": ("O",)}, "C2", 2),
        ("Failure mode|Leak|Jam\nCause|Seal|Dirt\nSeverity|8|6\nOccurrence|3|4\nDetection|5|2", {}, "B4", 2),
    ],
)
def test_a_rating_is_written_as_the_form_writes_it(lines, options, cell, value):
    form = as_xlsx(lines)
    filled = fill(form, changed(imported(form, **options), 0, rating_O="2"), **options)
    assert (opened(filled.content).active[cell].value, filled.unplaced) == (value, [])


def test_a_blank_form_is_filled_from_its_first_row():
    form = (SAMPLES / "company-form.xlsx").read_bytes()
    filled = fill(form, imported(as_xlsx(PLAIN)), sheet="Blank form")
    assert rows(filled.content, 10)[1][1:12] == [
        "Filling",
        "Overfill",
        "Spill",
        8,
        None,
        "Meter drift",
        None,
        2,
        None,
        5,
        80,
    ]
    ruled = opened(COMPANY)
    for merge in [one for one in ruled.active.merged_cells.ranges if one.min_row > 8]:
        ruled.active.unmerge_cells(str(merge))
    for row in ruled.active["A9:T20"]:
        for cell in row:
            cell.value, cell._style = None, row[7]._style
    ruled.save(blank := io.BytesIO())
    filled = fill(blank.getvalue(), imported(as_xlsx(PLAIN)), sheet="PFMEA")
    assert (filled.new_rows, opened(filled.content).active.max_row) == ([9, 10, 11], 20)


def test_another_format_gives_a_workbook_with_their_columns_in_their_order():
    form = as_text("Cause|Lot|Failure mode|O|S|RPN\nSeal|7|Leak|3|8|24\nDirt||Jam|6|2|12")
    filled = fill(form, changed(imported(form), 0, rating_O="4", function="Hold oil"))
    first, leak = rows(filled.content, 1)[:2]
    assert (filled.in_place, len(filled.notes)) == (False, 1)
    assert first[:8] == ["Cause", "Lot", "Failure mode", "O", "S", "RPN", "Code", "Function"]
    assert leak[:8] == ["Seal", "7", "Leak", 4, 8, 32, "FM1", "Hold oil"]


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        (SHEET, b"<worksheet", b"<!DOCTYPE worksheet><worksheet"),
        ("[Content_Types].xml", b"<Types", b"<<Types"),
        (SHEET, b"</sheetData>", b'</sheetData><dataValidation sqref="?"/>'),
    ],
)
def test_a_damaged_form_is_refused(part, old, new):
    parts = unzipped(as_xlsx(PLAIN))
    study = added(imported(as_xlsx(PLAIN)), 1, **NEW, function="Protect")
    with pytest.raises(InputError, match="damaged"):
        fill(zipped(parts | {part: parts[part].replace(old, new)}), study)


@pytest.mark.parametrize("seed", range(6))
def test_whatever_changes_is_read_back_or_listed(seed):
    random = Random(seed)
    form = (COMPANY, as_xlsx(PLAIN), (SAMPLES / "merged-cells.xlsx").read_bytes())[seed % 3]
    study = first = imported(form)
    for number in range(6):
        place, name = (
            random.randrange(len(study.lines)),
            random.choice(["step", "failure_mode", "effect", "cause"]),
        )
        texts = {name: f"Text {number}", f"rating_{random.choice('SOD')}": str(random.randint(1, 10))}
        if random.random() < 0.5:
            study = added(
                study, place + random.randrange(2), like=place, **texts | {"cause": f"Cause {number}"}
            )
        else:
            study = changed(study, place, **texts)
    filled = fill(form, study, [line.code for line in first.lines])
    back = dict(zip(filled.exchanged.codes, imported(filled.content).lines, strict=True))
    differing = {
        (one.code, text)
        for one in study.lines
        for k, text in one.cells.items()
        if back[one.code].get(k) != text
    }
    assert differing == {(one.code, one.text) for one in filled.unplaced}
    assert {one.reason for one in filled.unplaced} <= {cells.IS_MERGED, unplaced.NO_COLUMN}
    warnings = []
    read_any(filled.content, "form.xlsx", warn=warnings.append)
    assert not [warning for warning in warnings if "RPN" in warning]
