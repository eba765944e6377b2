"""What facilitators and experts do with their hands."""

from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import Error, expect

from tests.site import link_of


def close(page):
    """Never `page.close()`: Chromium drops a request to close that meets a navigation, and never replies."""
    for _ in range(60):
        if page.is_closed():
            return
        with suppress(Error), page.expect_event("close", timeout=500):
            page.close(run_before_unload=True)  # This form does not wait for the reply.
    raise TimeoutError(f"{page.url} does not close.")


def hold(page, address):
    """Holds back the next request to it. Gives the function that lets it go on."""
    held = []
    page.route(address, lambda route: held.append(route), times=1)

    def release():
        while not held:
            page.wait_for_timeout(20)
        held[0].continue_()

    return release


def go(page, section, entry=None):
    page.get_by_role("navigation", name="Sections").get_by_role("link", name=section).click()
    if entry:
        page.get_by_role("navigation", name="Pages of this section").get_by_role("link", name=entry).click()
    page.wait_for_load_state()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def press_and_succeed(page, name):
    """For a button whose next page opens with a message of success."""
    with page.expect_navigation():
        press(page, name)
    expect(page.locator("#content > .alert-success")).to_be_in_viewport()


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).click()
    return Path(started.value.path()).read_bytes()


def choose_and_reload(page, field, label):
    """For a menu that saves its form when it changes."""
    field.click()
    page.mouse.click(1, 1)
    with page.expect_navigation():
        field.select_option(label=label)


def keys(page, *pressed):
    """A text in a list is typed."""
    for each in pressed:
        for key in each[0] if isinstance(each, list) else [each]:
            page.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(key, key))


def worksheet_saved(page):
    page.wait_for_function("() => !saving.isSending")


def add_first_failure_mode(page, step, name, effect):
    press(page, "Add the first failure mode")  # Keys typed before the row arrives are kept.
    keys(page, "ArrowLeft", [f"{step}\t{name}\t{effect}\t"])
    worksheet_saved(page)


def paste_failure_modes(page, rows):
    page.locator("summary", has_text="Add").click()
    page.get_by_role("link", name="Rows from a spreadsheet").click()
    page.get_by_label("Rows from a spreadsheet").fill("\n".join(map("\t".join, rows)))
    press_and_succeed(page, "Add these rows")


def add_action(page, code, description, owner, due):
    page.get_by_role("link", name=f"Add an action {code}").click()
    expect(page.get_by_label("Failure mode")).to_have_value(code)
    for label, text in (("What will be done", description), ("Owner", owner), ("Due", due)):
        page.get_by_label(label).fill(text)
    press_and_succeed(page, "Add")


def go_to_reports(page):
    go(page, "Act", "Reports")


def issue_button(page, revision):
    return page.get_by_role("button", name=f"Issue revision {revision}")


def wait_for_charts(page):
    """They are drawn after the page has loaded."""
    page.wait_for_function("() => !document.querySelector('.chart > script')")


def ranking(page):
    """The ranking's rows by code, in the order shown."""
    codes = [row.get_attribute("data-code") for row in page.locator("#ranking tbody tr").all()]
    return dict(zip(codes, table_rows(page.locator("#ranking table")), strict=True))


def expect_counted(page, responses):
    expect(page.get_by_text(f"Counts {responses} submitted")).to_be_visible()


def expect_likely_ranks(page):
    """A background job works them out."""
    expect(page.locator("#ranking .rank .detail").first).to_be_visible()


def begin(page, link):
    """Opens an expert's link, and goes on to their first question."""
    page.goto(link)
    page.locator(".button.primary").click()


def go_on(page):
    press(page, "Next")


@contextmanager
def fetching_steps(page):
    """Waits until the page holds the next steps. That is later than the first line of the reply."""
    with page.expect_response("**/nearby/"):
        yield
    expect(page.locator("body.fetching")).to_have_count(0)


def start(page, study, code="E1"):
    """Begins, and waits until the next steps have been fetched for use offline."""
    with fetching_steps(page):
        begin(page, link_of(study, code))
    return page


def term(page, factor, label):
    question = page.locator(".question").filter(has=page.locator(".factor", has_text=factor))
    return question.locator("label").filter(has=page.locator("b").get_by_text(label, exact=True))


def rate(page, factor, label):
    """On a phone, this moves on to the next question."""
    term(page, factor, label).click()


def expect_question(page, factor, row=None):
    """On a phone. As a list, because all of a row's questions show until the script has run."""
    expect(page.locator(".question:visible .factor")).to_have_text([factor])
    if row:
        expect(page.locator("h1")).to_have_text(row)


def comment(page, text):
    """On a phone."""
    press(page, "Comment or suggest")
    page.get_by_label("Comment (optional)").fill(text)


def compare(page, first, second, which, how_much=None):
    pair = page.locator(".pair").filter(has_text=f"{first} / {second}")
    pair.get_by_role("radio", name=which).check()
    if how_much:
        pair.get_by_role("radio", name=how_much, exact=True).check()


def expect_saved(page):
    expect(page.locator("#state")).to_have_text("✓ Saved")


def expect_unsaved(page):
    expect(page.locator("#state")).to_contain_text("Not saved yet")


def submit(page):
    press(page, "Submit my answers")
    expect(page.get_by_role("heading", name="Thank you")).to_be_visible()


def table_rows(table):
    """Each body row as {heading: text}."""
    headings = [text.strip() for text in table.locator("thead :is(th, td)").all_text_contents()]
    rows = [row.locator("th, td").all_text_contents() for row in table.locator("tbody tr").all()]
    return [dict(zip(headings, (" ".join(text.split()) for text in row), strict=True)) for row in rows]
