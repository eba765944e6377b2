"""The worksheet's commands in random order. For a long run, set RISKAPP_WORKFLOW_RUNS."""

import os
import random
from dataclasses import replace
from typing import NamedTuple

import pytest

from surveys.editor.ratings import Ratings
from tests.site import command, fresh, snapshot_of, type_in, url
from tests.surveys.editor.worksheets import ROWS, worksheet

PANEL = [{"FM1": "9 2 3", "FM2": "4 5 5", "FM3": "9 6 5"}]
RATING = ("rate", "rate", "rate_after", "rate_after", "paste", "share", "unshare", "accept_imported")
OTHER = ("reword", "split", "duplicate", "add", "up", "down", "remove", "restore", "act", "accept_panel")


class Severity(NamedTuple):
    before: str
    after: str
    waiting: str
    source: str


def severities(study):
    ratings = Ratings.of(fresh(study))
    return {
        mode.code: Severity(
            ratings.get(mode.code, "S").label,
            ratings.get(mode.code, "S", after_action=True).label,
            mode.after_action.get("S", ""),
            mode.shares.get("S", mode.code),
        )
        for mode in ratings.snapshot.failure_modes
        if not mode.retired
    }


def stored(study):
    return replace(snapshot_of(study), removed_codes={})


def send(client, study, do, rows, before, after):
    """Gives the reply as the worksheet page reads it."""
    if do == "paste":
        lines = f"ID\tFailure mode\tS\tNew S\n{rows[0]}\tLeak\t{before}\t{after}"
        client.post(url("paste-rows", study), {"rows": lines})
        return {}
    typed = {
        "rate": ("rating:S", before),
        "rate_after": ("after:S", after),
        "reword": ("effect", f"Effect {len(before)}"),
        "act": ("action:description", "Guard"),
    }
    if do in typed:
        return type_in(client, study, rows[0], *typed[do]).json()
    column = {"split": "effect", "share": "rating:S", "unshare": "rating:S"}.get(do, "cause")
    return command(client, study, do, rows=rows[: 1 + (do in ("share", "remove"))], column=column).json()


@pytest.mark.parametrize("seed", range(int(os.environ.get("RISKAPP_WORKFLOW_RUNS", 2))))
def test_each_command_changes_only_the_severities_that_it_should(facilitator, plant, seed):
    dice, actions_lower_it = random.Random(seed), seed % 2
    study = worksheet(plant, ROWS, PANEL * (seed % 3 == 1))
    command(facilitator, study, "share", rows=["FM1", "FM2"], column="rating:S")
    # A row that is split off goes back to the experts' answers about it.
    keep_before = {"rate_after", "accept_imported", *OTHER} - ({"split"} if study.rounds.exists() else set())
    for _ in range(25):
        was, whole = severities(study), stored(study)
        if len(was) < 2:
            break
        do, rows = dice.choice(RATING * 2 + OTHER), dice.sample(list(was), 2)
        if do == "restore":
            rows = [mode.code for mode in whole.failure_modes if mode.retired] or rows
        before = dice.choice(["3", "7", "9", "10", ""])
        unchanged = (do == "paste" and before) or (was[rows[0]].before if rows[0] in was else "")
        after = dice.choice(["2", "3", unchanged, ""] if actions_lower_it else [unchanged, unchanged, ""])
        print(do, rows, repr(before), repr(after), was)
        reply, now = send(facilitator, study, do, rows, before, after), severities(study)
        if "problem" in reply:
            assert stored(study) == whole
            continue

        if do in ("rate", "paste") and before:
            assert now[rows[0]].before == before
        if do == "rate_after" and after:
            assert now[rows[0]].after == after
        if do == "paste" and after:
            assert (now[rows[0]].after or now[rows[0]].waiting) == after
        named = {was[code].source for code in rows[: 1 + (do == "share")] if code in was}
        for code in was.keys() & now.keys():
            if was[code].source not in named or do in keep_before:
                assert now[code].before == was[code].before, code
            if was[code].source not in named or do in set(OTHER) - {"split"}:
                assert now[code].after == was[code].after, code
        if not actions_lower_it:
            assert [code for code, it in now.items() if (it.after or it.waiting) not in ("", it.before)] == []

        if token := reply.get("undo"):
            done, token = stored(study), command(facilitator, study, "undo", token=token).json()["undo"]
            assert stored(study) == whole
            command(facilitator, study, "undo", token=token)
            assert stored(study) == done
