"""A real Chromium against a real server. Set RISKAPP_SCREENSHOTS to a folder to see each checked page."""

import os
import shutil
import threading
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.db import connection
from playwright.sync_api import expect, sync_playwright

from surveys.common.jobs.worker import run_waiting_jobs

DESKTOP = {"width": 1280, "height": 800}
PHONE = {"width": 360, "height": 740}
NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
HOW_TO_GET_IT = "Browser tests need Chromium on PATH, as from `apt install chromium`, or named in CHROMIUM."


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(HOW_TO_GET_IT)
    expect.set_options(timeout=20_000)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop running.
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def new_page(browser, live_server, transactional_db):
    """Opens a page in a browser of its own; signed in, if given one of the signed-in clients."""
    contexts, faults = [], []

    def open_page(client=None, *, phone=False, **options):
        # Tests tap faster than a page glides, and would miss.
        screen = {"viewport": PHONE if phone else DESKTOP, "has_touch": phone, "reduced_motion": "reduce"}
        context = browser.new_context(base_url=live_server.url, **screen, **options)
        contexts.append(context)
        if client:
            context.add_cookies(
                [{"name": "sessionid", "value": client.session.session_key, "url": live_server.url}]
            )
        page = context.new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("response", lambda response: response.status >= 500 and faults.append(response.url))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        return page

    yield open_page
    for context in contexts:
        context.close()
    _let_requests_end()
    assert not faults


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
        while not stopping.wait(0.1):
            run_waiting_jobs()
        connection.close()

    thread = threading.Thread(target=work)
    thread.start()
    yield
    stopping.set()
    thread.join()


def check_page(page, name):
    """No serious accessibility finding, and nothing wider than the screen, on a desktop or a phone."""
    original = page.viewport_size
    page.wait_for_function("() => !document.querySelector('.chart > script')")
    findings = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    serious = {
        finding["id"]: [node["html"][:200] for node in finding["nodes"][:3]]
        for finding in findings
        if finding["impact"] in ("serious", "critical")
    }
    try:
        for size, viewport in (("desktop", DESKTOP), ("phone", PHONE)):
            page.set_viewport_size(viewport)
            page.wait_for_timeout(300 if page.locator(".chart").count() else 0)
            if folder := os.environ.get("RISKAPP_SCREENSHOTS"):
                page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
                page.screenshot(path=Path(folder) / f"{name}-{size}.png", full_page=True)
            page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")
    finally:
        page.set_viewport_size(original)
    assert not serious, name
