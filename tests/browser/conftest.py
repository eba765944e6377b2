"""One Chromium for all the tests in this folder."""

import asyncio
import os
import shutil

import pytest
from playwright._impl._sync_base import SyncBase
from playwright.sync_api import expect, sync_playwright

NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
HOW_TO_GET_IT = "Browser tests need Chromium on PATH, as from `apt install chromium`, or named in CHROMIUM."
LONGEST_CALL = 60  # Seconds. Playwright's own timeouts are shorter, so that they explain a failure first.
# Pages live for a second or two: too short for a GPU process or optimised scripts to repay their cost.
SWITCHES = ["--disable-gpu", "--js-flags=--no-turbofan --no-maglev --min-semi-space-size=64"]


@pytest.fixture(scope="package")
def browser():
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(HOW_TO_GET_IT)
    expect.set_options(timeout=20_000)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop running.
        patch.setattr(SyncBase, "_sync", _with_a_deadline(SyncBase._sync))
        yield playwright.chromium.launch(executable_path=path, args=SWITCHES)


def _with_a_deadline(wait_for):
    """Playwright has no timeout for `close`, `new_page`, `evaluate` or the first look of an `expect`."""

    async def in_time(call):
        async with asyncio.timeout(LONGEST_CALL):
            return await call

    return lambda caller, call: wait_for(caller, in_time(call))
