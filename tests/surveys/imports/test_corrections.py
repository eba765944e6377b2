import pytest

from surveys.models import Study, Upload
from tests.site import notices, refused_fields, snapshot_of
from tests.surveys.imports.uploading import LINE, press, upload, words_on
from tests.surveys.worksheets.sheets import SAMPLES, as_text, as_workbook, ranks, roles

WORDS = "Failure mode|Severity|Occurrence\nLeak|Ouch|Rare\nFire|Meh|Frequent\nDent|Yikes|Rare"


@pytest.fixture
def send(facilitator, plant):
    return lambda content=LINE: upload(facilitator, plant, content)


def read(page):
    return page.context["read"]


def test_nothing_is_imported_while_a_question_is_open(send):
    page = send(WORDS)
    [question] = read(page).questions
    assert question.option == "words" and question.text in words_on(page)
    assert 'value="ask"' not in page.text
    for button in ("ask", "keep"):
        assert refused_fields(press(page, button)) == ["__all__"]
    assert not Study.objects.exists()


def test_words_are_put_in_order(send):
    page = press(send(WORDS), "scales", words_S="Meh\r\nOuch\r\n\r\nYikes\r\n")
    assert [row[0] for row in ranks(read(page))] == [2, 1, 3]
    press(page, "ask")
    assert snapshot_of(Study.objects.get()).scales[0].labels == ["Meh", "Ouch", "Yikes"]


def test_a_guess_is_confirmed_only_by_the_button_beside_it(send):
    page = send(LINE.replace("Severity", "Severity (1 = worst)"))
    assert read(press(page, "file")).questions
    page = press(press(page, "undo"), "scales")
    assert ranks(read(page)) == [(3, 3, 4), (5, 5, 7)]


def test_a_sheet_is_chosen_or_confirmed(send):
    book = as_workbook({"One": LINE, "Two ": LINE.replace("Overfill", "Foam")})
    assert not read(press(send(book), "file")).questions
    press(press(send(book), "file", sheet="Two "), "keep")
    assert Study.objects.get().failure_modes.first().name == "Foam"


def test_the_encoding_is_corrected(send):
    page = send(as_text(LINE.replace("Overfill", "Taºma"), encoding="cp1252"))
    page = press(page, "file", encoding="windows-1250")
    assert read(page).study.failure_modes[0].name == "Taşma"
    assert "is not utf-8 text" in words_on(refused := press(page, "file", encoding="utf-8"))
    assert "--encoding" not in refused.text
    assert Upload.objects.get().options["encoding"] == "windows-1250"


def test_a_sheet_without_headings_is_mapped_by_hand(send):
    page = send("Overfill|8|3\nLoose cap|6|5")
    assert not read(page).rows
    page = press(
        page, "columns", header_row=0, column_A="failure_mode", column_B="severity", column_C="occurrence"
    )
    assert ranks(read(page)) == [(8, 3), (6, 5)]


def test_columns_are_swapped_and_left_out(send):
    page = press(send(), "columns", column_E="occurrence", column_F="severity", column_G="", column_H="")
    assert roles(read(page)) == "step failure_mode effect cause occurrence severity - -"
    assert ranks(read(page)) == [(3, 8), (5, 6)]
    assert ranks(read(press(page, "undo"))) == [(8, 3, 4), (6, 5, 7)]


def test_two_columns_cannot_be_one_rating(send):
    assert "Columns E, F are all set to “Severity”" in words_on(press(send(), "columns", column_F="severity"))


def test_an_order_of_words_stays_with_its_column_and_its_loss_is_told(send):
    ordered = press(send(WORDS), "scales", words_S="Meh\nOuch\nYikes")
    page = press(ordered, "columns", column_C="detection")
    assert (read(page).scales[0].words, notices(page)) == (("Meh", "Ouch", "Yikes"), ["info", "warning"])
    page = press(page, "columns", column_B="occurrence")
    assert read(page).questions and "warning" in notices(page)


def test_leaving_out_one_expert_keeps_the_order_of_words(send):
    panel = "Failure mode|E1 S|E1 D|E2 S|E2 D|E3 S|E3 D\nLeak|H|L|M|VL|H|VH\nFire|VL|H|L|M|VH|M"
    page = press(send(panel), "scales", words_D="VH\nH\nM\nL\nVL")
    page = press(page, "columns", column_F="", column_G="")
    assert (read(page).scales[-1].words, notices(page)) == (("VH", "H", "M", "L", "VL"), ["info"])
    assert len(read(page).study.experts) == 2


def test_range_and_direction_outlast_a_later_correction_of_text_columns(send):
    page = press(press(send(), "scales", top=8, worst_D="lowest", title="Bottling"), "columns", column_A="")
    assert ranks(read(page)) == [(8, 3, 5), (6, 5, 2)]
    press(page, "keep")
    assert Study.objects.get().title == "Bottling"


@pytest.mark.parametrize("name", ["company-form.xlsx", "french.txt", "merged-cells.xlsx", "turkish.csv"])
def test_changing_one_column_back_and_forth_changes_nothing(send, name):
    page = send((SAMPLES / name).read_bytes())
    column = next(column for column in read(page).columns if column.role == "effect")
    field = f"column_{column.letter}"
    again = press(press(page, "columns", **{field: ""}), "columns", **{field: "effect"})
    assert read(press(again, "scales")).study == read(page).study


def test_a_correction_sent_with_the_import_is_shown_first(send):
    page = press(send(), "keep", worst_S="lowest")
    assert not Study.objects.exists()
    assert ranks(read(page))[0] == (3, 3, 4)


def test_a_stale_window_does_not_import_or_undo_a_correction(send):
    stale = send()
    press(stale, "scales", worst_S="lowest")
    assert "another window" in words_on(press(stale, "keep"))
    assert Upload.objects.get().options["reverse"] == ["S"] and not Study.objects.exists()


@pytest.mark.parametrize(
    "value", ["\x00", "9" * 5000, "-1", "nonsense", "", "1000"], ids=lambda text: ascii(text[:8])
)
def test_no_value_in_any_field_breaks_the_page(send, value):
    for field in ("title", "encoding", "header_row", "column_B", "top", "worst_O", "words_S"):
        page = send("Failure mode|Severity|Occurrence\nLeak|Ouch|3\nFire|Meh|7")
        assert press(page, "scales", **{field: value}).status_code == 200


def test_a_misjudged_column_costs_one_click(send):
    page = send(LINE.replace("Cause", "Oorzaak"))
    assert read(page).study.failure_modes[0].extra == {"Oorzaak": "Stuck valve"}
    assert (read(page).check.agreeing, read(page).check.compared) == (2, 2) and "2 of 2" in page.text
    assert read(press(page, "columns", column_D="cause")).study.failure_modes[0].cause == "Stuck valve"


def test_a_row_that_is_asked_about_is_kept_or_left_out(send):
    lines = "Failure mode|S|O|D\nFiller|10|10|10\nLeak|8|3|5\nJam|6|4|2\nTear|7|2|9"
    assert len(ranks(read(press(send(lines), "rows")))) == 4
    assert len(ranks(read(press(send(lines), "rows", skip_rows="2")))) == 3


def test_sheets_are_said_to_be_experts_and_stay_a_panel(send):
    page = send(as_workbook({"Line 1": LINE, "Line 2": LINE.replace("| 8 ", "| 9 ")}))
    page = press(press(page, "file", panel="yes"), "columns", column_A="")
    press(page, "keep")
    stored = snapshot_of(Study.objects.get())
    assert [response.ratings[0, 0] + 1 for response in stored.rounds[0].responses] == [8, 9]


@pytest.mark.parametrize("name", ["experts_long.csv", "experts_wide.xlsx", "company_form.xlsx"])
def test_confirming_the_columns_as_they_are_changes_nothing(send, name):
    page = send((SAMPLES / "hard" / name).read_bytes())
    column = read(page).layout.having("failure_mode")[0]
    field = f"column_{column.letter}"
    again = press(press(page, "columns", **{field: "cause"}), "columns", **{field: "failure_mode"})
    assert read(again).study == read(page).study


def test_a_sheet_that_is_wrongly_refused_as_a_panel_can_be_read(send):
    page = send("Failure mode|S|O\nExpert 1|8|3\nExpert 2|6|2")
    assert read(press(page, "file")).refusal
    assert ranks(read(press(press(page, "undo"), "file", panel="no"))) == [(8, 3), (6, 2)]


def test_a_row_for_each_factor_survives_a_correction_and_keeps_its_weights(send):
    page = send("Failure mode|Part|Factor|TM1 (0.4)|TM2 (0.6)\nLeak|P1|S|8|7\n||O|3|4\nJam|P2|S|6|5\n||O|2|9")
    press(press(page, "columns", column_B="ignored"), "keep")
    study = snapshot_of(Study.objects.get())
    assert [(one.ratings + 1).tolist() for one in study.rounds[0].responses] == [
        [[8, 3], [6, 2]],
        [[7, 4], [5, 9]],
    ]
    assert ([one.weight for one in study.experts], study.settings.expert_weights) == ([0.4, 0.6], "given")
