"""The worksheet, by keyboard, as someone who is used to a spreadsheet works."""

from playwright.sync_api import expect

from surveys.models import Action
from tests.browser import people
from tests.browser.fixtures import check_page
from tests.browser.people import go, keys, press, worksheet_saved
from tests.site import reword, url
from tests.surveys.editor.worksheets import column, rated, worksheet

PASTE = """(text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


def cell(page, row, key):
    return page.evaluate_handle("([row, column]) => grid.cellAt({row, column})", [row, key]).as_element()


def test_a_team_with_no_experts_types_acts_and_ranks(new_page, facilitator, plant):
    study, page = worksheet(plant, rows=[]), new_page(facilitator)
    page.goto(url("study", study))
    press(page, "Add the first failure mode")
    worksheet_saved(page)
    keys(page, "ArrowLeft", ["Fill\tLeak\tSpill"], "Alt+Enter", ["on the floor\t9\tWorn seal\t\t6\t\t5\t"])
    # Typing goes on while the new row is still on its way.
    keys(page, "Control+Enter", ["Loose clamp\t\t2\t\t3\n"])
    worksheet_saved(page)
    assert column(study, "effect") == ["Spill\non the floor"] * 2
    assert column(study, "cause") == ["Worn seal", "Loose clamp"]
    assert [rated(study, factor) for factor in "SOD"] == ["9* 9*", "6* 2*", "5* 3*"]
    assert cell(page, "FM1", "priority").inner_text() == "H"

    cell(page, "FM1", "rating:D").click()
    keys(page, ["5\n"])
    cell(page, "FM2", "rating:D").click()  # The cursor is there already, and still this is a first click.
    keys(page, ["4\n"])
    worksheet_saved(page)
    assert rated(study, "D") == "5* 4*"
    cell(page, "FM2", "rating:D").dblclick()
    expect(page.get_by_role("dialog")).to_be_visible()
    keys(page, ["10\n"])
    worksheet_saved(page)
    assert rated(study, "D") == "5* 10*"
    keys(page, ["3\n"])

    cell(page, "FM1", "action:description").click()
    keys(page, ["New seal\tAna\t2040-03-25\t"])
    worksheet_saved(page)
    cell(page, "FM1", "after:O").click()
    keys(page, "Enter")
    page.get_by_role("radio", name="2 Level 2").check()
    page.get_by_label("Reason").fill("Seal tested")
    check_page(page, "worksheet-rating")
    press(page, "Agree")
    worksheet_saved(page)
    assert [cell(page, "FM1", key).inner_text() for key in ("rpn", "rpn_after")] == ["270", "90"]
    assert Action.objects.values_list("description", "owner").get() == ("New seal", "Ana")
    check_page(page, "worksheet")
    go(page, "Results")
    assert list(people.ranking(page)) == ["FM1", "FM2"]


def test_a_click_waits_its_turn_and_a_split_leaves_hidden_rows_alone(new_page, facilitator, plant):
    study = worksheet(plant, [("Fill", "Leak", "Spill", cause) for cause in ("Seal A", "Seal B", "Dirt")])
    page = new_page(facilitator)
    page.goto(url("modes", study))
    cell(page, "FM3", "cause").click()
    release = people.hold(page, "**/save/")
    keys(page, "Control+Enter", ["Heat"])
    cell(page, "FM1", "cause").click()
    keys(page, ["Seal C\n"])
    release()
    worksheet_saved(page)
    assert column(study, "cause") == ["Seal C", "Seal B", "Dirt", "Heat"]

    page.goto(url("modes", study) + "?q=seal")
    cell(page, "FM2", "code").click()
    keys(page, "ArrowLeft", "ArrowLeft")
    page.get_by_text("Rows", exact=True).click()
    press(page, "Split the cell at this row")
    worksheet_saved(page)
    assert column(study, "effect") == ["Spill", "New effect", "Spill", "Spill"]


def test_pasting_undoing_refusals_conflicts_and_a_lost_reply(new_page, facilitator, plant):
    study, page = worksheet(plant, answers=[{"FM1": "9 2 3", "FM3": "4 4 4"}]), new_page(facilitator)
    page.goto(url("modes", study))
    cell(page, "FM1", "effect").click()
    page.evaluate(PASTE, '"Fire\r\nand ""smoke"""\t8\tFM1\tSpark\r\nSmell\t3\tFM2\tRot\r\n')
    worksheet_saved(page)
    assert column(study, "effect")[:3] == ['Fire\nand "smoke"', "Smell", "Spill"]
    assert (column(study, "cause")[:2], rated(study)) == (["Spark", "Rot"], "8* 3* 4 -")
    undo = people.hold(page, "**/save/")
    keys(page, "Control+z")
    cell(page, "FM4", "cause").click()
    undo()
    worksheet_saved(page)
    assert (column(study, "effect")[:2], rated(study)) == (["Spill", "Spill"], "9 - 4 -")
    assert page.evaluate("grid.row") == "FM4"  # A slow undo must not pull the cursor back.

    cell(page, "FM1", "effect").click()
    page.evaluate(PASTE, "a\nb\nc\nd\ne")
    expect(page.get_by_role("alert")).to_contain_text("FM1, Effect: the pasted block has 5 rows")
    press(page, "Dismiss")
    keys(page, "Tab", ["11\n"])
    expect(page.get_by_role("alert")).to_contain_text("FM1, Severity: “11” is not on the scale")
    worksheet_saved(page)
    assert cell(page, "FM1", "rating:S").query_selector("div").inner_text() == "11"
    press(page, "Dismiss")

    cell(page, "FM4", "cause").click()
    keys(page, ["Mine"])
    reword(study, "FM4", cause="Theirs", prevention="Also theirs")
    keys(page, "Enter")
    expect(page.get_by_role("alert").locator("dd")).to_have_text(["Theirs", "Mine"])
    check_page(page, "worksheet-conflict")
    press(page, "Use mine")
    worksheet_saved(page)
    assert (column(study, "cause")[3], column(study, "prevention")[3]) == ("Mine", "Also theirs")

    page.route("**/save/", lambda route: (route.fetch(), route.abort()), times=1)
    keys(page, "Control+d")
    worksheet_saved(page)
    assert column(study, "code") == ["FM1", "FM2", "FM3", "FM4", "FM5"]
    keys(page, "Escape", "Tab")
    expect(page.get_by_text("Keys", exact=True)).to_be_focused()

    cell(page, "FM1", "name").click()
    page.evaluate(PASTE, "Drip\tStain\n" * 9)
    press(page, "Paste as whole rows…")
    pasted = page.get_by_label("Rows from a spreadsheet")
    expect(pasted).to_have_value("Failure mode\tEffect\n" + "Drip\tStain\n" * 9)
