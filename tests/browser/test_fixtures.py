"""The checks that the other browser tests rely on can fail."""

import pytest

from tests.browser import conftest
from tests.browser.fixtures import serious_findings


def test_faint_text_and_a_nameless_button_are_found_on_a_page_that_passed_before(new_page):
    page = new_page()
    page.set_content('<html lang="en"><title>Page</title><p>First</p><div><p>Second</p></div></html>')
    assert serious_findings(page) == []
    page.evaluate("document.querySelector('div').style.background = '#222'")
    page.evaluate("document.body.append(document.createElement('button'))")
    for _ in range(2):
        assert [rule for rule, _ in serious_findings(page)] == ["button-name", "color-contrast"]


def test_a_call_that_never_returns_fails_its_test_and_spares_the_browser(new_page, monkeypatch):
    page = new_page()
    with monkeypatch.context() as patch, pytest.raises(TimeoutError):
        patch.setattr(conftest, "LONGEST_CALL", 0.1)
        page.evaluate("new Promise((resolve) => (window.never = resolve))")
    assert page.evaluate("1 + 1") == 2
