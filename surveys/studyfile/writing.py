"""From a snapshot to a study file."""

import json
from typing import Any

import numpy as np

from surveys.domain.limits import TEXT_LENGTH
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import (
    CANNOT_JUDGE,
    NO_ANSWER,
    Response,
    RoundPlan,
    Setup,
    Snapshot,
    Statements,
    shared_fields,
)
from surveys.studyfile.schema import FORMAT, STUDY_FILE, VERSION, FileResponse, FileRound, StudyFile

# Indentation would push the largest studies past the size limit for reading them back.
LARGEST_INDENTED = 1_000_000


def write_study(study: Snapshot) -> bytes:
    document = study_document(study)
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"))
    if len(text) <= LARGEST_INDENTED:
        text = json.dumps(document, ensure_ascii=False, indent=1)
    return f"{text}\n".encode()


def study_document(study: Snapshot) -> dict[str, Any]:
    """The study file as JSON-ready values. Optional keys that hold their default are left out."""
    rounds = tuple(
        FileRound(
            **shared_fields(round_, RoundPlan),
            responses=tuple(_file_response(study, response) for response in round_.responses),
        )
        for round_ in study.rounds
    )
    file = StudyFile(**shared_fields(study, Setup), rounds=rounds)
    document = STUDY_FILE.dump_python(file, mode="json", exclude_defaults=True, by_alias=True)
    document.setdefault("experts", [])
    for round_ in document.setdefault("rounds", []):
        for response in round_.setdefault("responses", []):
            response.setdefault("ratings", {})
    return {"format": FORMAT, "version": VERSION if _needs_version_2(study) else 1, **document}


def _needs_version_2(study: Snapshot) -> bool:
    return any(mode.shares or len(mode.controls) > TEXT_LENGTH for mode in study.failure_modes) or any(
        each.agreed or each.purpose == "meeting" or each.share not in (None, 1) for each in study.rounds
    )


def _file_response(study: Snapshot, response: Response) -> FileResponse:
    labels = [find_scale(study.scales, factor.scale).labels for factor in study.factors]
    answered = np.flatnonzero((response.ratings != NO_ANSWER).any(axis=1))
    ratings = {
        study.failure_modes[mode].code: {
            factor.code: None if term == CANNOT_JUDGE else factor_labels[term]
            for factor, factor_labels, term in zip(study.factors, labels, terms, strict=True)
            if term != NO_ANSWER
        }
        for mode, terms in zip(answered.tolist(), response.ratings[answered].tolist(), strict=True)
    }
    return FileResponse(**shared_fields(response, Statements), ratings=ratings)
