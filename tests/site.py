"""Doing things on the site, as the people who use it do."""

from dataclasses import replace
from html.parser import HTMLParser
from secrets import token_hex

from django.test import Client
from django.urls import reverse

from surveys.common.editing import editing
from surveys.models import Study
from surveys.questionnaire.questions import scale_options
from surveys.questionnaire.saving import now_in_milliseconds
from surveys.rounds.links import link_paths
from surveys.storage.loading import load_snapshot
from surveys.storage.rows import read_rows, rewrite_rows
from surveys.storage.storing import store_snapshot
from surveys.studyfile import read_study_document

PASSWORD = "correct horse battery"


def store(plant, document):
    return store_snapshot(read_study_document(document), plant)


def fresh(study):
    return Study.objects.get(pk=study.pk)


def snapshot_of(study):
    return load_snapshot(fresh(study))


def url(route, place, *more):
    return reverse(route, args=[place.pk, *more])


def link_of(study, code="E1"):
    expert = study.experts.get(code=code)
    return link_paths([expert])[expert.pk]


def rating_key(study, mode, factor):
    return f"rating:{study.failure_modes.get(code=mode).pk}:{study.factors.get(code=factor).pk}"


def save(study, answers, code="E1", at=None):
    """Send {question: value} as the questionnaire's script does. A term may go by its position, as in 1.0."""
    at = at or now_in_milliseconds()
    given = [{"question": question, "value": value, "at": at} for question, value in answers.items()]
    body = {"round": fresh(study).current_round.pk, "answers": given}
    return Client().post(f"{link_of(study, code)}save/", body, content_type="application/json")


def term(study, factor, label):
    """What a page sends for it."""
    options = scale_options(study.factors.get(code=factor).scale.frozen())
    return next(option.sent for option in options if option.label == label)


def reword(study, code, **texts):
    with editing(study, None):
        [(pk, mode)] = read_rows(study, study.failure_modes.filter(code=code)).items()
        rewrite_rows(study, {pk: replace(mode, **texts)})


def command(client, study, do, **fields):
    """As the worksheet page sends it."""
    body = {"key": token_hex(8), "do": do} | fields
    return client.post(url("save-worksheet", study), body, content_type="application/json")


def type_in(client, study, row, column, value, **more):
    return command(client, study, "set", edits=[{"row": row, "column": column, "value": value} | more])


def submit(study, code="E1"):
    return Client().post(
        f"{link_of(study, code)}review/", {"round": fresh(study).current_round.pk, "empty": "yes"}
    )


def notices(response):
    """The level of each message at the top of a page, such as ["error"]."""
    return [message.level_tag for message in response.context["messages"]]


def refused_fields(response, form="form"):
    """A conflict with someone else's change, like any error of the whole form, is "__all__"."""
    return list(response.context[form].errors)


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.open = {}, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, usable = given.get("name"), "disabled" not in given
        if tag in ("select", "textarea"):
            self.open = (tag, name) if usable else None
        elif tag == "option" and self.open and ("selected" in given or self.open[1] not in self.values):
            self.values[self.open[1]] = given["value"]
        elif tag == "input" and name and usable and given.get("type") == "checkbox":
            self.values.setdefault(name, []).extend([given.get("value", "on")] * ("checked" in given))
        elif tag == "input" and name and usable and (given.get("type") != "radio" or "checked" in given):
            self.values[name] = given.get("value", "")

    def handle_data(self, data):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] = self.values.get(self.open[1], "") + data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None


def fields_of(response):
    """What a browser would post from a page if nothing were touched."""
    parser = _Fields()
    parser.feed(response.text)
    return parser.values
