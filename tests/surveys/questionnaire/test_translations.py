import io
import re
from pathlib import Path

import pytest
from babel.messages.extract import extract_python
from babel.messages.mofile import read_mo
from babel.messages.pofile import read_po
from django.utils.translation.template import templatize

from tests.site import link_of

ROOT = Path(__file__).parents[3]
LANGUAGES = ["tr", "fa"]
READ_BY_EXPERTS = [
    "surveys/questionnaire/*.py",
    "surveys/domain/shipped_scales.py",
    "surveys/domain/scale_wording.py",
    "surveys/domain/rounds.py",
    "surveys/rounds/mail.py",
    "templates/questionnaire/**/*.html",
    "templates/rounds/mail.txt",
    "surveys/meeting/joining.py",
    "surveys/meeting/votes.py",
    "surveys/meeting/views/phones.py",
    "templates/meeting/phone/*.html",
    "surveys/actions/mail.py",
    "surveys/actions/progress_form.py",
    "surveys/actions/views/my_actions.py",
    "templates/actions/owner/*",
]


def experts_messages():
    found = {"Scan this with your phone's camera to answer.": None}
    for path in (path for pattern in READ_BY_EXPERTS for path in sorted(ROOT.glob(pattern))):
        source = path.read_text(encoding="utf-8")
        if path.suffix != ".py":
            source = "\n".join(line.strip() for line in templatize(source).splitlines())
        keywords = dict.fromkeys(["_", "gettext", "ngettext"])
        for _line, function, texts, _comments in extract_python(
            io.BytesIO(source.encode()), keywords, (), {}
        ):
            found[tuple(texts[:2]) if function == "ngettext" else texts] = None
    return list(found)


def catalogue(language, suffix):
    with (ROOT / f"surveys/locale/{language}/LC_MESSAGES/django.{suffix}").open("rb") as file:
        messages = (read_po if suffix == "po" else read_mo)(file)
    return {_frozen(message.id): _frozen(message.string) for message in messages if message.id}


def _frozen(text):
    return text if isinstance(text, str) else tuple(text)


@pytest.mark.parametrize("language", LANGUAGES)
def test_all_that_an_expert_reads_is_translated(language):
    translated = catalogue(language, "po")
    assert set(translated) == set(experts_messages())
    for source, target in translated.items():
        original = source if isinstance(source, str) else source[1]
        for form in [target] if isinstance(target, str) else target:
            assert form.strip()
            assert sorted(re.findall(r"%\(\w+\)s|</?\w+>", form)) == sorted(
                re.findall(r"%\(\w+\)s|</?\w+>", original)
            )


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_compiled_translations_are_up_to_date(language):
    assert catalogue(language, "mo") == catalogue(language, "po"), "Run `make translations`."


def test_each_expert_reads_their_own_language(client, open_study):
    open_study.experts.filter(code="E1").update(language="tr")
    open_study.experts.filter(code="E2").update(language="fa")
    step = f"mode-{open_study.failure_modes.first().pk}/"
    pages = {code: client.get(link_of(open_study, code) + step).text for code in ("E1", "E2", "E3")}
    assert '<html lang="tr" dir="ltr">' in pages["E1"] and "Şiddet" in pages["E1"]
    assert '<html lang="fa" dir="rtl">' in pages["E2"] and "شدت" in pages["E2"]
    assert '<html lang="en" dir="ltr">' in pages["E3"] and "Severity" in pages["E3"]
    assert all("Exhaust from hauling raw materials" in page for page in pages.values())
