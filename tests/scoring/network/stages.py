"""Studies at each point of the stage on interacting risks, and ways to use its pages."""

from django.urls import reverse

from surveys.studyfile import parse_study, write_study
from tests.scoring.network.networks import INFLUENCES, rated
from tests.site import fields_of, snapshot_of
from tests.studies import document


def address(route, study, **query):
    return reverse(route, args=[study.pk], query=query)


def send(client, page, **changes):
    """Post a page's form with these fields changed."""
    return client.post(page, fields_of(client.get(page)) | changes, follow=True)


def influenced(**more):
    return rated({"influences": INFLUENCES}, {"influences": INFLUENCES[:3]}, **more)


def many(count, **more):
    """The last failure mode is the riskiest."""
    ratings = {f"M{number}": (5, 5, 5) for number in range(1, count)} | {f"M{count}": (9, 9, 9)}
    return document({"E1": ratings}, **more)


def survives_export(study):
    stored = snapshot_of(study)
    return parse_study(write_study(stored)) == stored
