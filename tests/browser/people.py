"""What facilitators and experts do with their hands."""

from contextlib import suppress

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


def go(page, section, entry=None):
    page.get_by_role("navigation", name="Sections").get_by_role("link", name=section).click()
    if entry:
        page.get_by_role("navigation", name="Pages of this section").get_by_role("link", name=entry).click()
    page.wait_for_load_state()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose_and_reload(page, field, label):
    """For a menu that saves its form when it changes."""
    field.click()
    page.mouse.click(1, 1)
    with page.expect_navigation():
        field.select_option(label=label)


def start(page, study, code="E1"):
    """Opens an expert's link, and goes on to their first question."""
    page.goto(link_of(study, code))
    with page.expect_response("**/nearby/"):
        page.locator(".button.primary").click()
    return page


def rate(page, factor, label):
    group = page.get_by_role("group", name=factor).filter(has=page.locator(".factor", has_text=factor))
    option = group.locator("label").filter(has=page.locator("b").get_by_text(label, exact=True))
    option.click()
    assert option.locator("input").is_checked()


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
