import json
import re
import shutil
from pathlib import Path

import pytest

from tests.studies import results_of

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def samples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_samples_run(page, tmp_path, monkeypatch):
    shutil.copy(ROOT / "tests/surveys/worksheets/samples/company-form.xlsx", tmp_path / "line-2.xlsx")
    monkeypatch.chdir(tmp_path)
    for target, anchor in re.findall(
        r"\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
    for sample in samples(page, "python"):
        exec(sample, {})


def test_the_smallest_study_file_in_the_manual_is_scored():
    [sample] = samples(ROOT / "docs/study-file.md", "json")
    assert results_of(json.loads(sample))["methods"]["fuzzy-rpn"]["FM1"]["score"] == pytest.approx(8 * 5)


def test_the_pictures_in_the_readme_are_those_that_are_kept():
    shown = re.findall(r'<img src="([^"]+)"', PAGES[0].read_text(encoding="utf-8"))
    assert {ROOT / path for path in shown} == set((ROOT / "docs/images").glob("*.png"))


def test_every_runtime_dependency_has_its_licence_listed():
    pinned = re.findall(r"^[\w-]+", (ROOT / "requirements.txt").read_text(encoding="utf-8"), re.MULTILINE)
    listed = re.findall(r"[\w-]+", (ROOT / "docs/licences.md").read_text(encoding="utf-8"))
    assert not set(pinned) - set(listed)
