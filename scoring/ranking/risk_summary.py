"""Each study's high risks in short, stored so that a page can show those of many studies at once."""

import json
import logging
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from scoring.analysis import Analysis
from scoring.analysis.priorities import HighRisk, high_risks, needing_action
from scoring.common.store import StudyResults, responses_of
from scoring.common.wording import short_name, shortened
from scoring.models import StoredResult
from surveys.common.jobs.queue import background_job, start_job
from surveys.common.tokens import digest
from surveys.errors import InputError
from surveys.models import Job, Study

if TYPE_CHECKING:
    from riskapp.accounts.models import User

logger = logging.getLogger(__name__)
SUMMARY = "risk summary"
MOST_IN_A_SUMMARY = 3
LONGEST_TEXT = 200


def risk_summary(analysis: Analysis) -> dict[str, Any]:
    """Those that need an action come first."""
    risks, needing = high_risks(analysis), {risk.mode.code for risk in needing_action(analysis)}
    first = sorted(risks, key=lambda risk: risk.mode.code not in needing)[:MOST_IN_A_SUMMARY]
    return {
        "high": len(risks),
        "needing": len(needing),
        "first": [as_json(risk) | {"needs_action": risk.mode.code in needing} for risk in first],
    }


def risks_needing_action(analysis: Analysis) -> dict[str, Any]:
    return {"high": len(high_risks(analysis)), "needing": list(map(as_json, needing_action(analysis)))}


def as_json(risk: HighRisk) -> dict[str, Any]:
    values, mode = risk._asdict(), risk.mode
    del values["mode"]
    texts = {"name": short_name(mode.name, LONGEST_TEXT), "cause": shortened(mode.cause, LONGEST_TEXT)}
    return values | texts | {"code": mode.code}


def current_summaries(studies: Sequence[Study]) -> dict[int, dict[str, Any] | str]:
    """By study, in two queries: its summary, or else the fingerprint for which it has none yet."""
    responses = defaultdict(list)
    for each in responses_of(studies):
        responses[each.round__study].append(each)
    rows = StoredResult.objects.filter(study__in=studies, name=SUMMARY)
    stored = {
        (pk, made_from): text for pk, made_from, text in rows.values_list("study", "fingerprint", "json")
    }
    now = [(study.pk, StudyResults(study, responses=responses[study.pk]).fingerprint) for study in studies]
    return {state[0]: json.loads(stored[state]) if state in stored else state[1] for state in now}


def start_summarising(fingerprints: dict[Study, str], user: "User") -> Job:
    """One job for all of them."""
    plant, ids = next(iter(fingerprints)).plant, [study.pk for study in fingerprints]
    Job.objects.filter(plant=plant, function=store_risk_summaries.__name__, status=Job.Status.DONE).delete()
    key, title = f"risk-summaries:{digest(repr([ids, *fingerprints.values()]))}", "Finding the high risks"
    return start_job(plant, store_risk_summaries, key=key, title=title, user=user, study_ids=ids)


@background_job
def store_risk_summaries(job: Job, study_ids: list[int]) -> None:
    """A study that cannot be scored must not hide the others."""
    failed = 0
    for pk in study_ids:
        try:
            StudyResults(Study.objects.get(pk=pk)).stored(SUMMARY, risk_summary)
        except (ArithmeticError, LookupError, ValueError, InputError):
            logger.exception("Study %s could not be scored", pk)
            failed += 1
    if failed:
        raise InputError(f"{failed} of the studies could not be scored. The log says why.")
