"""Sending files and forms as a browser does."""

from html import unescape

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.site import fields_of, url
from tests.surveys.worksheets.sheets import as_text

LINE = """
Step    | Failure mode | Effect | Cause       | Severity | Occurrence | Detection | RPN
Filling | Overfill     | Spill  | Stuck valve | 8        | 3          | 4         | 96
Capping | Loose cap    | Leak   | Worn chuck  | 6        | 5          | 7         | 210
"""


def as_file(content, name="Line 2.csv"):
    return SimpleUploadedFile(name, as_text(content) if isinstance(content, str) else content)


def upload(client, plant, content=LINE, name="Line 2.csv", **more):
    return client.post(url("upload", plant), {"file": as_file(content, name), **more}, follow=True)


def path_of(page):
    return page.request["PATH_INFO"]


def press(page, button, **changes):
    """Sends the page's form with these fields changed."""
    return page.client.post(path_of(page), fields_of(page) | changes | {"do": button}, follow=True)


def words_on(page):
    assert page.status_code == 200
    return " ".join(unescape(page.text).split())
