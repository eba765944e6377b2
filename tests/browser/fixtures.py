"""A real Chromium against a real server. Set RISKAPP_SCREENSHOTS to a folder to see each checked page."""

import os
import threading
from contextlib import suppress
from pathlib import Path

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.db import connection
from playwright.sync_api import Error

from surveys.common.jobs.worker import SECONDS_BETWEEN_LOOKS, run_waiting_jobs
from tests.browser import people

DESKTOP = {"width": 1280, "height": 800}
PHONE = {"width": 360, "height": 740}
RUN_AXE = Path(__file__).with_name("accessibility.js").read_text()
FITS_THE_SCREEN = """() => document.documentElement.scrollWidth <= innerWidth && [
    ...document.querySelectorAll(".chart"),
].every((chart) => !chart.clientWidth || chart.drawnWidth === chart.clientWidth)"""
# A pause on a busy machine must not part the 1 and the 0 of a 10.
KEYS_COME_QUICKLY = "Object.defineProperty(KeyboardEvent.prototype, 'timeStamp', {value: 0})"

_readable_looks = []


@pytest.fixture
def new_page(browser, live_server, transactional_db):
    """Opens a page with cookies and storage of its own; signed in, if given one of the signed-in clients."""
    contexts, faults = [], []

    def open_page(client=None, *, phone=False, **options):
        # Tests tap faster than a page glides, and would miss.
        screen = {"viewport": PHONE if phone else DESKTOP, "has_touch": phone, "reduced_motion": "reduce"}
        context = browser.new_context(base_url=live_server.url, **screen, **options)
        contexts.append(context)
        context.add_init_script(KEYS_COME_QUICKLY)
        if client:
            context.add_cookies(
                [{"name": "sessionid", "value": client.session.session_key, "url": live_server.url}]
            )
        context.on("dialog", _accept)
        context.on("weberror", lambda event: faults.append(str(event.error)))
        context.on("response", lambda response: response.status >= 500 and faults.append(response.url))
        context.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        return context.new_page()

    yield open_page
    for context in contexts:
        for page in context.pages:  # Or `context.close` would do it, and could hang as `page.close` does.
            people.close(page)
        context.close()
    _let_requests_end()
    assert not faults


def _accept(dialog):
    with suppress(Error):  # Its page may have closed meanwhile.
        dialog.accept()


def _let_requests_end():
    """One still under way would meet the emptying of the database, and could deadlock with it."""
    for thread in threading.enumerate():
        if "process_request_thread" in thread.name:
            thread.join(10)


@pytest.fixture
def worker(transactional_db):
    """Runs background jobs while the test lasts."""
    stopping = threading.Event()

    def work():
        while not stopping.wait(SECONDS_BETWEEN_LOOKS):
            run_waiting_jobs()
        connection.close()

    thread = threading.Thread(target=work)
    thread.start()
    yield
    stopping.set()
    thread.join()


def serious_findings(page):
    """Each accessibility rule that the page breaks, with the first element that breaks it."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    findings, new_looks = page.evaluate(RUN_AXE, _readable_looks)
    if not findings:
        _readable_looks.extend(new_looks)
    return findings


def check_page(page, name):
    """No serious accessibility finding, and nothing wider than the screen, on a desktop or a phone."""
    own = page.viewport_size
    people.wait_for_charts(page)
    assert serious_findings(page) == [], name
    # Its own size first, because each change of size draws the charts again.
    for size, viewport in sorted((("desktop", DESKTOP), ("phone", PHONE)), key=lambda each: each[1] != own):
        page.set_viewport_size(viewport)
        page.wait_for_function(FITS_THE_SCREEN)
        if folder := os.environ.get("RISKAPP_SCREENSHOTS"):
            page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
            page.screenshot(path=Path(folder) / f"{name}-{size}.png", full_page=True)
    page.set_viewport_size(own)
