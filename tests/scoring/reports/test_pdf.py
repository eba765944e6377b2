import io
import re
from dataclasses import replace
from datetime import date

import pytest
from pypdf import PdfReader

from benchmarks.measuring import synthetic_study
from scoring.analysis import analyse, results_document
from scoring.reports import ReportOptions, pdf_brief, pdf_report
from scoring.reports.pdf import pieces
from surveys.domain.snapshot import Influence, Network, Settings, Transition
from surveys.examples import read_example
from tests.scoring.reports import awkward
from tests.scoring.reports.opening import pdf_pages
from tests.studies import analysis_of, document, results_of


def pages_of(study, **options):
    return pdf_pages(pdf_report(analyse(study), ReportOptions(**options)))


def test_the_chemical_plants_figures_are_in_the_text():
    analysis = analyse(read_example("chemical-plant"))
    pages = pdf_pages(pdf_report(analysis))
    text = " ".join(pages)
    assert pages[1].startswith("FMEA worksheet") and " 9 6 3 162 H 1 " in pages[1]
    for row in range(7):
        rankings = analysis.rankings.values()
        assert " ".join(each.method.column.show(each.scores[row]) for each in rankings) in text
    assert "E2 Production manager 0.639" in text
    assert "0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49" in text
    assert all(words in text for words in ("buckley", "centroid", "Hsu and Chen", "Fenerci", "Likely rank"))
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, start=1))
    assert "Interacting risks" not in text
    assert "[U+" not in text


def brief_of(study, **options):
    return " ".join(pdf_pages(pdf_brief(analysis_of(study), ReportOptions(issued=awkward.ISSUED, **options))))


def named_under(brief, heading, following):
    return re.findall(r"Failure (F\d)", brief[brief.index(heading) : brief.index(following)])


def test_the_brief_puts_each_risk_under_its_heading():
    ratings = {"F1": (9, 8, 8), "F2": (5, 9, 6), "F3": (9, 5, 5), "F4": (7, 4, 7), "F5": (9, 1, 1)}
    action = {"failure_mode": "F1", "description": "Fit a guard", "owner": "Shift lead", "due": "2026-01-05"}
    study = document({"A": ratings}, actions=[action], settings={"shortlist": 1})
    earlier = results_of(document({"A": ratings | {"F2": (9, 9, 9)}}))
    brief = brief_of(study, revision=4, previous=(3, earlier))
    assert named_under(brief, "What to fix first", "How sure") == ["F1", "F1", "F2", "F3"]
    assert named_under(brief, "Severe, but off", "Risks with no action") == ["F5"]
    assert named_under(brief, "Risks with no action", "Overdue actions") == ["F2", "F3", "F4", "F5"]
    assert named_under(brief, "Overdue actions", "What changed") == ["F1"]
    assert named_under(brief, "What changed", "Approved by") == ["F2", "F1"]
    assert "Revision 4, 2026-03-02" in brief and "likely" not in brief.lower()


def test_the_brief_names_the_severe_worst_first_and_counts_those_that_do_not_fit(monkeypatch):
    monkeypatch.setattr("scoring.reports.pdf.brief.MOST_SEVERE_NAMED", 5)
    ratings = {f"A{number}": (8, 8, 8) for number in range(10)} | {"F1": (9, 7, 7), "F7": (10, 1, 1)}
    ratings |= {f"F{number}": (9, 8 - number, 1) for number in range(2, 7)}
    brief = brief_of(document({"A": ratings}, settings={"shortlist": 11}))  # F1 is on it, but not shown.
    assert named_under(brief, "Severe, further", "Risks with no action") == ["F7", "F1", "F2", "F3", "F4"]
    assert "2 more (Severity 9" in brief


def test_a_tie_names_no_winner_and_lengthens_the_shortlist():
    ratings = dict.fromkeys(["F1", "F2", "F3"], (5, 5, 5)) | {"F4": (1, 1, 1)}
    brief = brief_of(document({"A": ratings, "B": ratings}, settings={"shortlist": 2}))
    assert "First place is shared" in brief and "top 3 rows" in brief and "shortlist of 2" not in brief


def test_a_study_with_no_experts_reports_its_title_block_its_columns_and_what_was_agreed():
    agreed = {"A": {"S": {"label": "9", "reason": "Fire"}, "O": {"label": "2"}, "D": {"label": "3"}}}
    texts = {"function": "Seal", "class": "CC", "prevention": "Align", "extra": {"Drawing": "D-7"}}
    study = document({}, header={"Part": "Pump"}, rounds=[{"agreed": agreed}])
    study["failure_modes"] = [{"code": "A", "name": "Bore ⌀12 ✔ ✗ ☐", **texts}]
    brief, worksheet, *appendices = pdf_pages(pdf_report(analysis_of(study)))
    assert "Part: Pump" in brief and "Part Pump" in worksheet and "Function: Seal" in worksheet
    assert "ABore⌀12✔✗☐9✔CCAlign2✔3✔54L1Drawing:D-7" in worksheet.replace(" ", "")
    assert "Severity 9 Fire" in " ".join(appendices) and "likely" not in " ".join(appendices).lower()


@pytest.mark.parametrize(
    "study",
    [
        synthetic_study(1, 1),
        awkward.with_factors(synthetic_study(7, 2), 8),
        replace(synthetic_study(7, 2), settings=Settings(headline="mean-rank", merge=("if-topsis",))),
        awkward.long_winded_study(8),
    ],
    ids=["one failure mode", "eight factors", "merged headline", "long text"],
)
def test_the_brief_is_two_pages_at_most_and_no_text_leaves_a_page(study):
    analysis = analyse(study)
    options = ReportOptions(issued=date(2027, 1, 1), previous=(1, results_document(analysis)))
    content = pdf_report(analysis, options)
    assert any(page.startswith("FMEA worksheet") for page in pdf_pages(content)[1:3])
    for page in PdfReader(io.BytesIO(content)).pages:
        origins = []
        page.extract_text(
            visitor_operand_before=lambda kind, _, at, __, to=origins: kind == b"TJ" and to.append(at)
        )
        assert origins
        assert all(25 < at[4] < page.mediabox.width - 25 and at[5] > 25 for at in origins)


def test_a_row_longer_than_a_page_loses_no_word():
    words = [f"w{number}" for number in range(3000)]
    study = awkward.with_names(synthetic_study(2, 1), [" ".join(words)])
    assert set(words) <= set(" ".join(pages_of(study)).split())


def test_other_scripts_are_printed_as_typed():
    content = pdf_report(analyse(awkward.busy_study(6)))
    text = "".join(pdf_pages(content)).replace(" ", "")
    for name in (awkward.TURKISH, awkward.RUSSIAN, awkward.CHINESE):
        assert name.replace(" ", "") in text
    assert "[U+" not in text
    pages = PdfReader(io.BytesIO(content)).pages
    fonts = {
        font.get_object()["/BaseFont"] for page in pages for font in page["/Resources"]["/Font"].values()
    }
    assert all("NotoSans" in font or "DejaVuSansMono" in font for font in fonts)
    # pypdf cannot put shaped Persian together again; test_pdf_text.py holds its direction.
    assert any("Arabic" in font for font in fonts)


def test_markup_stays_text():
    study = awkward.with_names(replace(synthetic_study(2, 1), title=awkward.MARKUP), [awkward.MARKUP])
    assert all(awkward.MARKUP[:20] in page for page in pages_of(study))


def test_a_character_that_no_font_has_is_numbered_and_explained():
    text = " ".join(pages_of(awkward.with_names(synthetic_study(2, 1), ["Fire 🔥"])))
    assert "Fire [U+1F525]" in text
    assert "fonts lack some characters" in text


@pytest.mark.parametrize("left_out", [("rounds",), ("rounds", "failure_modes", "experts", "actions")])
def test_a_study_with_no_ranking_still_reports(left_out):
    pages = pages_of(replace(awkward.busy_study(6), **dict.fromkeys(left_out, ())))
    assert "There is no ranking yet" in pages[0]
    assert "Defuzzification" in " ".join(pages)


def test_a_report_made_in_pieces_keeps_its_rows_headers_and_page_numbers(monkeypatch):
    monkeypatch.setattr(pieces, "CELLS_IN_A_PIECE", 500)
    pages = pages_of(synthetic_study(80, 1))
    assert all(page.endswith(f"Page {number}") for number, page in enumerate(pages, start=1))
    rows = [re.findall(r"FM(\d+) Failure mode \d+ \d+ \d+ \d+ \d+ [HML] ", page) for page in pages]
    assert [int(number) for page in rows for number in page] == list(range(1, 81))
    assert all(
        "Code Failure mode S O D" in page and "Step" in page
        for page, found in zip(pages, rows, strict=True)
        if found
    )


def test_the_earth_dams_network_has_a_chapter():
    pages = pages_of(read_example("earth-dams"))
    assert "rises most: from place 9 to 2" in pages[0]
    text = " ".join(pages)
    for title in (
        "Which risks trigger which",
        "Strongest chains",
        "Single cuts",
        "simulated runs",
        "(I − A)⁻¹",
    ):
        assert title in text
    assert "[U+" not in text
    assert "Strength of each link" not in text


def test_influence_ratings_give_a_cause_and_effect_chart():
    study = synthetic_study(5, 2)
    rated = tuple(
        Influence(f"FM{cause}", f"FM{effect}", "High") for cause, effect in ("12", "13", "23", "34")
    )
    responses = tuple(replace(each, influences=rated) for each in study.rounds[0].responses)
    text = " ".join(pages_of(replace(study, rounds=(replace(study.rounds[0], responses=responses),))))
    assert "Which risks are mainly causes" in text
    assert "[U+" not in text


def test_an_endless_loop_is_explained():
    loop = Network(transitions=(Transition("FM1", "FM2", 1), Transition("FM2", "FM1", 1)))
    assert "Dashed arrows form a loop" in " ".join(pages_of(replace(synthetic_study(3, 1), network=loop)))


def test_an_issued_report_is_the_same_every_time():
    analysis, options = analyse(read_example("waste-dump")), ReportOptions(revision=1, issued=awkward.ISSUED)
    assert pdf_report(analysis, options) == pdf_report(analysis, options)
