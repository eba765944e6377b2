"""Taking an expert's name and address out of the reports that are kept."""

import json
from collections.abc import Iterator
from typing import Any

from scoring.models import Revision
from scoring.reports.drafts import draft_jobs
from surveys.common.editing import locked
from surveys.domain.limits import NAME_LENGTH, TEXT_LENGTH
from surveys.domain.text import Mentions, mentions_of
from surveys.history.identity import ERASED, stand_in
from surveys.models import Study
from surveys.models.studies import new_version
from surveys.studyfile import read_study_document, write_study

Document = dict[str, Any]


def forget_expert(study: Study, code: str) -> None:
    """Drops the drafts and the named editions, and scrubs the frozen study files. By-code editions stay.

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
        mention = mentions_of({text.strip() for text in known} - {"", code, stand_in(code)})
        for revision in revisions.iterator(chunk_size=1):
            _forget_in(revision, code, mention)


def _forget_in(revision: Revision, code: str, mention: Mentions) -> None:
    document = json.loads(revision.study_file)
    for expert in _entries(document, code):
        expert["name"] = stand_in(code)
        expert.pop("email", None)
    for holder, key in _free_texts(document):
        longest = NAME_LENGTH if key == "owner" else TEXT_LENGTH  # The stand-in can be longer than the name.
        holder[key] = mention.sub(ERASED, holder[key])[:longest]
    if document != json.loads(revision.study_file):
        revision.study_file = write_study(read_study_document(document))
        revision.name_erased, revision.version = True, new_version()
        revision.save(update_fields=["packed_study_file", "name_erased", "version"])
        revision.files.filter(named=True).delete()


def _entries(document: Document, code: str) -> list[Document]:
    return [expert for expert in document["experts"] if expert["code"] == code]


def _free_texts(document: Document) -> Iterator[tuple[Document, str]]:
    """Where people write about people. Not the failure modes: a role such as “Operator” is a word there."""
    yield from ((document, key) for key in ("introduction", "source") if key in document)
    for action in document.get("actions", ()):
        yield from ((action, key) for key in ("description", "owner", "evidence") if key in action)
    for round_ in document["rounds"]:
        for cells in round_.get("agreed", {}).values():
            yield from ((agreed, "reason") for agreed in cells.values() if "reason" in agreed)
        for response in round_["responses"]:
            yield from ((response["comments"], mode) for mode in response.get("comments", ()))
