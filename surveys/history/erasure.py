"""Erasing the name and address of an expert or of an action's owner. Ratings and actions stay."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.module_loading import import_string

from surveys.actions.owners import key_of, people_of
from surveys.common.editing import locked, record, renew_version
from surveys.common.jobs.queue import job_key
from surveys.common.listing import in_batches
from surveys.domain.question_keys import WRITTEN_TEXT
from surveys.domain.text import Mentions, fold, mentions_of
from surveys.history.identity import ERASED, Identity, stand_in
from surveys.models import Action, Agreement, Answer, CellDecision, Change, Decision, Guest, Job, Study
from surveys.rounds.links import replace_link
from surveys.storage.workbooks import forget_workbooks

if TYPE_CHECKING:
    from riskapp.accounts.models import User

Texts = tuple[QuerySet[Any], str]  # Rows, and the names of their columns that hold text.
WORDING_KINDS = (Change.Kind.FAILURE_MODE, Change.Kind.FACTOR, Change.Kind.SCALE, Change.Kind.SETTING)


@transaction.atomic
def erase_all(identities: Iterable[Identity], user: "User", *, in_wording: bool) -> None:
    for each in sorted(identities, key=lambda each: each.study.pk):  # Always locked in one order.
        erase(_with_addresses_as_owner(each), user, in_wording=in_wording)


def _with_addresses_as_owner(identity: Identity) -> Identity:
    names = set(map(fold, identity.known_as))
    owners = Action.objects.filter(failure_mode__study=identity.study).values_list("owner", "owner_email")
    addresses = {address for name, address in owners if address and fold(name) in names}
    return replace(identity, known_as=identity.known_as | addresses)


def erase(identity: Identity, user: "User", *, in_wording: bool) -> None:
    """`in_wording` extends it to the study's own wording, where a role such as “Operator” is just a word."""
    study, expert, mention = identity.study, identity.expert, mentions_of(identity.known_as)
    if not identity.known_as:
        return
    with locked(study):  # Not `editing`, which would write the name into the history once more.
        for hook in settings.ERASURE_HOOKS:
            import_string(hook)(study, identity.code, identity.known_as)
        if expert:
            expert.name, expert.email = stand_in(expert.code), ""
            expert.save(update_fields=["name", "email"])
            replace_link(expert, revoked=True)
        if in_wording:
            _reword_headings(identity, mention)
        for texts in [*_about_people(identity), *(_wording(study) if in_wording else ())]:
            _blank_out(texts, mention)
        _forget_traces(identity, mention)
        forget_workbooks(study, mention)
        _forget_as_owner(identity)
        if identity.code:
            record(study, user, Change.Kind.EXPERT, identity.code, "name and address erased")
        else:
            record(study, user, Change.Kind.STUDY, "", "an owner's name and address erased")
        renew_version(study)


def mentions_in_wording(identity: Identity) -> list[str]:
    mention = mentions_of(identity.known_as)
    values = [value for texts in _wording(identity.study) for _, _, value in _holding(texts, mention)]
    return list(dict.fromkeys(filter(mention.search, _strings_in(values))))


def _about_people(identity: Identity) -> list[Texts]:
    study = identity.study
    colleagues = study.experts.exclude(code=identity.code).values("code")
    history = study.changes.exclude(kind=Change.Kind.EXPERT, subject__in=colleagues)
    return [
        (Study.objects.filter(pk=study.pk), "introduction source"),
        (Agreement.objects.filter(round__study=study), "reason"),
        (CellDecision.objects.filter(meeting__study=study), "reason"),
        (Guest.objects.filter(meeting__study=study), "name"),
        (
            Action.objects.filter(failure_mode__study=study),
            "description owner owner_email evidence verified_by",
        ),
        (study.failure_modes.exclude(no_action_needed=""), "no_action_needed"),
        (Answer.objects.filter(response__round__study=study, question__regex=WRITTEN_TEXT), "value"),
        (Decision.objects.filter(answer__response__round__study=study), "text"),
        (history.exclude(_wording_history()), "about before after"),
        (Job.objects.filter(Q(study=study) | Q(study=None), plant=study.plant_id), "title error"),
    ]


def _wording(study: Study) -> list[Texts]:
    return [
        (Study.objects.filter(pk=study.pk), "title header own_columns"),
        (study.spans.all(), "text"),
        (study.failure_modes.all(), "special_class cause prevention detection controls extra"),
        (study.factors.all(), "question"),
        (study.changes.filter(_wording_history()), "about before after"),
    ]


def _wording_history() -> Q:
    return Q(kind__in=WORDING_KINDS) | Q(
        kind=Change.Kind.STUDY, field__in=("title", "created", "header", "own_columns")
    )


def _reword_headings(identity: Identity, mention: Mentions) -> None:
    """Headings are keys. Each person gets other words, so that two people's columns never become one."""
    study = identity.study
    reword = partial(
        mention.sub, stand_in(identity.code) if identity.code else f"{ERASED} {study.changes.count()}"
    )

    def reworded(texts: Any) -> Any:
        return {reword(heading): text for heading, text in texts.items()} if texts else texts

    study.header = list(map(list, reworded(dict(study.header)).items()))
    study.own_columns = list(dict.fromkeys(map(reword, study.own_columns)))
    study.save(update_fields=["header", "own_columns"])
    for row in in_batches(study.failure_modes.exclude(extra={})):
        if (extra := reworded(row.extra)) != row.extra:
            study.failure_modes.filter(pk=row.pk).update(extra=extra)
    for change in in_batches(study.changes.filter(_wording_history())):
        values = [change.before, change.after]
        if change.field in ("header", "extra"):
            new = list(map(reworded, values))
        else:  # A whole row, added or removed.
            new = [
                each | {"extra": reworded(each["extra"])}
                if isinstance(each, dict) and "extra" in each
                else each
                for each in values
            ]
        if new != values:
            study.changes.filter(pk=change.pk).update(before=new[0], after=new[1])


def _holding(texts: Texts, mention: Mentions) -> Iterator[tuple[int, str, Any]]:
    """The row, column and value of each cell that mentions the name."""
    rows, columns = texts[0], texts[1].split()
    for row in in_batches(rows.values_list("pk", *columns, named=True)):
        for column, value in zip(columns, row[1:], strict=True):
            if any(map(mention.search, _strings_in(value))):
                yield row.pk, column, value


def _strings_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _strings_in(item)


def _erased(value: Any, mention: Mentions) -> Any:
    if isinstance(value, dict):
        return {key: _erased(item, mention) for key, item in value.items()}
    if isinstance(value, list):
        return [_erased(item, mention) for item in value]
    return mention.sub(ERASED, value) if isinstance(value, str) else value


def _blank_out(texts: Texts, mention: Mentions) -> None:
    model = texts[0].model
    for pk, column, value in list(_holding(texts, mention)):
        row, erased = model.objects.filter(pk=pk), _erased(value, mention)
        if model is not Change:
            row = row.filter(**{column: value})  # An expert may be typing in it.
            erased = erased[: model._meta.get_field(column).max_length] if isinstance(erased, str) else erased
        row.update(**{column: erased})


def _forget_as_owner(identity: Identity) -> None:
    """Their link ends, unless they still own actions in a study from which they were not erased."""
    plant = identity.study.plant
    actions = Action.objects.filter(failure_mode__study__plant=plant)
    actions.filter(owner_email__contains=ERASED).update(owner_email="")
    keys = {key for text in identity.known_as for key in (key_of(text), key_of("", text))}
    plant.action_owners.filter(key__in=keys - people_of(actions).keys()).delete()


def _forget_traces(identity: Identity, mention: Mentions) -> None:
    """What is kept only in passing: files to be imported, failed sign-ins, waiting messages."""
    plant = identity.study.plant
    plant.uploads.all().delete()
    imports = plant.jobs.filter(key__startswith=job_key(plant, "upload-"))  # Their warnings quote the file.
    imports.exclude(status=Job.Status.RUNNING).delete()
    AccessAttempt.objects.filter(username__in=identity.addresses).delete()
    for session in Session.objects.all():
        data = session.get_decoded()
        if any(
            mention.search(str(part)) for each in json.loads(data.pop("_messages", "[]")) for part in each
        ):
            Session.objects.filter(pk=session.pk).update(session_data=SessionStore().encode(data))
