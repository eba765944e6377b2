"""Panels for the confidence pages, and reading those pages."""

import html
import re
from dataclasses import replace

from benchmarks.measuring import synthetic_study
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.storage.storing import store_snapshot
from tests.scoring.confidence.test_rounds import VYING
from tests.site import fields_of, store, url
from tests.studies import document

NAMES = ["Shift lead", "Process chemist", "Maintenance planner", "Safety officer"]
COMMENTS = {"E1": "Never seen on our line", "E2": "Twice last <b>winter</b>", "E4": "Ask the shift lead"}


def vying_document():
    """B and C vie for the shortlist's second place. B's Occurrence is split, and commented on."""
    study = document(VYING, settings={"shortlist": 2})
    for expert, name in zip(study["experts"], NAMES, strict=True):
        expert |= {"name": name, "email": f"{name.split()[0].lower()}@example.org"}
    for response in study["rounds"][0]["responses"]:
        if response["expert"] in COMMENTS:
            response["comments"] = {"B": COMMENTS[response["expert"]]}
    return study


def vying_study(plant):
    return store(plant, vying_document())


def large_study(plant, modes, rounds=1):
    study = synthetic_study(modes, 3)
    again = synthetic_study(modes, 3, seed=1).rounds * (rounds - 1)
    return store_snapshot(replace(study, rounds=study.rounds + again), plant)


def settled(client, address, **query):
    """The page once its background jobs have run."""
    client.get(address, query)
    run_waiting_jobs()
    return client.get(address, query)


def words(response):
    return " ".join(html.unescape(re.sub(r"<script.*?</script>|<[^>]+>", " ", response.text)).split())


def cell_key(study, mode, factor):
    return f"{study.failure_modes.get(code=mode).pk}-{study.factors.get(code=factor).pk}"


def opening_page(client, study, *cells):
    keys = ".".join(cell_key(study, *cell) for cell in cells)
    return settled(client, url("open-second-look", study), **{"cells": 0, "with": keys})


def open_second_look(client, study, *cells, sharing=()):
    page = opening_page(client, study, *cells)
    shared = [key for key, comment in page.context["form"].comments.items() if comment.text in sharing]
    return client.post(url("open-second-look", study), fields_of(page) | {"shared": shared})
