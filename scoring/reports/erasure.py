"""Taking an expert's name and address out of the reports that are kept."""

import json
from collections.abc import Collection, Iterator
from typing import Any

from scoring.models import Revision
from scoring.reports.drafts import draft_jobs
from surveys.common.editing import locked
from surveys.common.jobs.queue import job_key
from surveys.domain.limits import NAME_LENGTH, TEXT_LENGTH
from surveys.domain.text import Mentions, mentions_of
from surveys.history.identity import ERASED, stand_in
from surveys.models import Study
from surveys.models.studies import new_version
from surveys.studyfile import read_study_document, write_study

Document = dict[str, Any]
PEOPLE = ("owner", "verified_by")


def forget_expert(study: Study, code: str, names: Collection[str] = ()) -> None:
    """Drops the drafts and the named editions, and scrubs the frozen study files.

    A by-code edition stays, unless it shows one of `names`: it withholds experts, but not actions' owners.
    Each revision knows the name as it was then, so the expert's row may already be erased. Safe to repeat.
    """
    with locked(study):
        draft_jobs(study).delete()
        study.draft_files.all().delete()
        study.stored_results.all().delete()
        revisions = study.revisions.defer("results_file")
        known = {text for row in study.experts.filter(code=code).values_list("name", "email") for text in row}
        for revision in revisions.iterator(chunk_size=1):
            for expert in _entries(json.loads(revision.study_file), code):
                known |= {expert["name"], expert.get("email", "")}
        known = {text.strip() for text in (*known, *names)} - {"", code, stand_in(code)}
        for revision in revisions.iterator(chunk_size=1):
            _forget_in(revision, code, known)


def _forget_in(revision: Revision, code: str, names: set[str]) -> None:
    document, mention = json.loads(revision.study_file), mentions_of(names)
    if _shown_by_code(document, mention):
        revision.files.all().delete()  # The revision's page has the edition by code made again.
        revision.study.jobs.filter(key=job_key(revision.study, f"revision:{revision.number}")).delete()
    for action in document.get("actions", ()):
        if any(mention.search(action.get(key, "")) for key in ("owner", "owner_email")):
            action.pop("owner_email", None)
    for expert in _entries(document, code):
        expert["name"] = stand_in(code)
        expert.pop("email", None)
    for holder, key in _free_texts(document):
        longest = NAME_LENGTH if key in PEOPLE else TEXT_LENGTH  # The stand-in can be longer than the name.
        holder[key] = mention.sub(ERASED, holder[key])[:longest]
    if document != json.loads(revision.study_file):
        revision.study_file = write_study(read_study_document(document))
        revision.name_erased, revision.version = True, new_version()
        revision.save(update_fields=["packed_study_file", "name_erased", "version"])
        revision.files.filter(named=True).delete()


def _shown_by_code(document: Document, mention: Mentions) -> bool:
    withheld = mentions_of(each.get(key, "") for each in document["experts"] for key in ("name", "email"))
    actions = document.get("actions", ())
    texts = (action.get(key, "") for action in actions for key in ("description", "evidence", *PEOPLE))
    return any(
        mention.search(withheld.sub("", text)) for text in (*texts, *document.get("header", {}).values())
    )


def _entries(document: Document, code: str) -> list[Document]:
    return [expert for expert in document["experts"] if expert["code"] == code]


def _free_texts(document: Document) -> Iterator[tuple[Document, str]]:
    """Where people write about people. Not the failure modes: a role such as “Operator” is a word there."""
    yield from ((document, key) for key in ("introduction", "source") if key in document)
    yield from ((document["header"], key) for key in document.get("header", ()))
    for action in document.get("actions", ()):
        yield from ((action, key) for key in ("description", "evidence", *PEOPLE) if key in action)
    yield from (
        (mode, "no_action_needed") for mode in document["failure_modes"] if "no_action_needed" in mode
    )
    for round_ in document["rounds"]:
        for cells in round_.get("agreed", {}).values():
            yield from ((agreed, "reason") for agreed in cells.values() if "reason" in agreed)
        for response in round_["responses"]:
            yield from ((response["comments"], mode) for mode in response.get("comments", ()))
