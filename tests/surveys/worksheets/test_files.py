import io
import struct
import zipfile

import pytest

from surveys.domain import limits
from surveys.errors import InputError
from surveys.worksheets import read_any
from tests.surveys.worksheets.sheets import (
    SAMPLES,
    as_text,
    as_xlsx,
    ods_cell,
    ods_of,
    ranks,
    read,
    texts,
    unzipped,
    zipped,
)

LEAK = "Failure mode | S | O\nLeak | 7 | 4"
SHEET = "xl/worksheets/sheet1.xml"
XLS = (SAMPLES / "converted/merged-cells.xls").read_bytes()


def edited(old, new):
    parts = unzipped(as_xlsx(LEAK))
    assert old in parts[SHEET]
    return zipped(parts | {SHEET: parts[SHEET].replace(old, new)})


def refusal(content):
    with pytest.raises(InputError) as raised:
        read_any(content, "line.xlsx", warn=print)
    return str(raised.value)


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_separator_and_encoding_gives_the_same_study(separator, encoding):
    lines = 'Line 2, north; draft\nFailure mode | S | O\nFuite, "légère";¶à 80 °C | 7,5 | 4'
    result = read(as_text(lines, separator, encoding))
    assert (texts(result, "name"), ranks(result)) == ([('Fuite, "légère";\nà 80 °C',)], [(7.5, 4)])


@pytest.mark.parametrize(
    ("encoding", "heading", "name"),
    [
        ("cp1254", "Failure mode", "Şişe taşıyor"),
        ("cp1251", "Failure mode", "Утечка масла из насоса"),
        ("cp1251", "Failure mode", "Утечка"),
        ("gb18030", "Failure mode", "管道泄漏"),
        ("cp1250", "Failure mode", "Pęknięty wał"),
        ("cp1256", "حالت خطر", "نشت مخزن"),
        ("gb18030", "失效模式", "管道泄漏"),
        ("big5", "失效模式", "洩漏"),
        ("mac-roman", "Mode de défaillance", "Débit nul"),
        ("cp850", "Fehlerart", "Düse verstopft, Öl läuft"),
    ],
)
def test_a_code_page_is_found_even_in_a_tiny_file(encoding, heading, name):
    result = read(as_text(f"{heading} | S | O\n{name} | 7 | 4", ";", encoding))
    assert (texts(result, "name"), result.questions) == ([(name,)], ())


def test_a_guessed_encoding_is_named_and_can_be_corrected():
    content = as_text("Failure mode | S | O\nΔιαρροή λαδιού | 7 | 4", ";", "cp1253")
    assert "--encoding" in read(content).notes[0]
    assert texts(read(content, encoding="cp1253"), "name") == [("Διαρροή λαδιού",)]


@pytest.mark.parametrize("encoding", ["klingon", "rot13", "zlib", "\x00"])
def test_an_unknown_encoding_is_named(encoding):
    with pytest.raises(InputError, match="is not an encoding"):
        read(as_text(LEAK), encoding=encoding)


@pytest.mark.parametrize(
    "content",
    [
        b"sep=;\nFailure mode;S;O\nLeak;7;4",
        b"Failure mode,S,O\rLeak,7,4\r",
        b'Failure mode, S, O\n"Leak", "7", 4\n\x1a',
        b'Failure mode\tS\tO\n"Leak\t7\t4',
        b"| Failure mode | S | O |\n|---|---|---|\n| Leak | 7 | 4 |",
    ],
)
def test_text_as_other_programs_write_it(content):
    assert ranks(read(content)) == [(7, 4)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b"\x89PNG\r\n", "a picture"),
        (b"<html><table>", "a web page"),
        (bytes(range(256)) * 9, "unknown kind"),
        (zipped({"word/document.xml": "<a/>"}), "a Word document"),
        (zipped({"xl/workbook.bin": ""}), "XLSB"),
        (zipped({"a.csv": ""}), "a ZIP archive"),
        (b"Dear colleague,\nsee you on Monday.", "no row of FMEA headings"),
        (b"Failure mode,S,O\n", "no failure modes under its header"),
        (b'Failure mode,S,O\n"Leak,7,4\nJam,6,2', "Row 2: a quotation mark is never closed"),
        (as_xlsx(LEAK)[:2000], "damaged"),
        ("Failure mode\nDébit gêné à côté\n".encode() + b"\xff", "some bytes in line 3"),
        (XLS[:3000], "damaged"),
        (edited(b"</sheetData>", b""), "damaged"),
        (edited(b"<worksheet", b'<!DOCTYPE a [<!ENTITY a "aa">]><worksheet'), "declares entities"),
        (edited(b"<sheetData>", b"<sheetData><!--" + (b"a" * 999 + b"<") * 9000), "more in one place"),
        (edited(b"<sheetData>", b"<sheetData>" + b"<a>" * 300), "nested too deeply"),
        *(((SAMPLES / f"converted/locked.{kind}").read_bytes(), "password") for kind in ("xls", "ods")),
        (XLS + "EncryptedPackage".encode("utf-16-le"), "password"),  # How an XLSX is locked
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(content, message):
    assert message in refusal(content)


def test_a_file_past_the_size_limits_is_refused():
    assert "50 MB" in refusal(b"a" * (limits.FILE.most + 1))
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for part in range(21):
            archive.writestr(f"xl/{part}", bytes(10 * limits.MEGABYTE))
    assert "200 MB unpacked" in refusal(output.getvalue())


def test_the_limit_on_failure_modes_is_exact():
    content = b"Failure mode,S,O\n" + b"Leak,7,4\n" * 5000
    assert len(read(content).rows) == 5000
    assert "The limit is 5,000 failure modes" in refusal(content + b"Jam,6,2")


def test_an_xlsx_that_claims_a_huge_sheet_is_read_by_its_filled_cells():
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    result = read(edited(b"</sheetData>", far + b'<mergeCells><mergeCell ref="C2:XFD1048576"/></mergeCells>'))
    assert ranks(result) == [(7, 4)]
    assert "XFD1048576" in result.notes[0]


def test_an_ods_that_repeats_a_cell_over_a_huge_sheet_is_refused():
    cell = ods_cell("x", ' t:number-columns-repeated="16384"')
    assert "too large" in refusal(
        ods_of(f'<t:table-row t:number-rows-repeated="1048576">{cell}</t:table-row>')
    )


def test_an_xls_that_claims_a_huge_sheet_is_refused():
    text_cell = b"\xfd\x00\x0a\x00"
    place = XLS.rindex(text_cell) + len(text_cell)
    assert "too large" in refusal(XLS[:place] + struct.pack("<HH", 65535, 255) + XLS[place + 4 :])


def test_an_error_in_an_xls_is_not_a_blank_that_takes_the_rating_above():
    result = read((SAMPLES / "converted/errors.xls").read_bytes())
    assert ranks(result) == [(8, 3), (None, 4), (6, None)]
    assert "“#ERROR” is not a number" in result.remarks[0].cause
