"""Adding many experts at once, from pasted text or a file."""

import csv
import io
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from surveys.common.access import MemberRequest, study_view
from surveys.common.editing import editing
from surveys.domain import snapshot
from surveys.domain.text import fold
from surveys.errors import InputError
from surveys.imports.uploads import chosen_file, show_warnings, without_flags
from surveys.models import Expert, Study
from surveys.setup.experts import add_experts
from surveys.worksheets.experts import read_experts

People = Sequence[snapshot.Expert]


class Line(NamedTuple):
    """A person of the list, and the expert of the study who is taken to be that person."""

    person: snapshot.Expert
    known: Expert | None
    has_namesake: bool


@study_view(edits=False)  # The list is read first, so that a slow file does not hold the study's lock.
def add_list(request: MemberRequest, study: Study) -> HttpResponse:
    """The page asks for a preview. A list sent without asking is added at once, as in release 1.0."""
    context: dict[str, Any] = {"study": study, "pasted": request.POST.get("people", "")}
    if request.method == "POST":
        warnings: list[str] = []
        try:
            people = read_experts(_source(request), warn=warnings.append)
            _check(people)
            with editing(study, request.user):
                lines = _lines(people, list(study.experts.all()))
                if request.POST.get("do") != "check" and _is_as_seen(request, lines):
                    _add(request, study, lines)
                    show_warnings(request, warnings)
                    return redirect("experts", study.pk)
            context |= _preview(lines, warnings)
        except InputError as error:
            context["file_problem" if request.FILES else "list_problem"] = without_flags(error)
    return render(request, "imports/experts.html", context)


def _lines(people: People, experts: list[Expert]) -> list[Line]:
    known = _already_there(people, experts)
    unchanged = [expert.weight for expert in experts if expert not in known.values()]
    weights = [
        known[one.code].weight if one.weight is None and one.code in known else one.weight for one in people
    ]
    if all(weight == 0 for weight in (*unchanged, *weights)):
        raise InputError(_("Every weight is 0, so nobody would count. Give someone a higher one."))
    names = {fold(expert.name) for expert in experts}
    return [Line(person, known.get(person.code), fold(person.name) in names) for person in people]


def _matches(lines: list[Line]) -> str:
    return " ".join(str(line.known.pk if line.known else -line.has_namesake) for line in lines)


def _is_as_seen(request: MemberRequest, lines: list[Line]) -> bool:
    """Someone else may have added one of them since the preview."""
    return request.POST.get("matched") in (None, _matches(lines))


def _preview(lines: list[Line], warnings: list[str]) -> dict[str, Any]:
    writer = csv.writer(table := io.StringIO(), delimiter="\t")
    writer.writerow(("Name", "E-mail", "Weight", "Language"))
    for person in (line.person for line in lines):
        weight = "" if person.weight is None else f"{person.weight:.12f}"
        writer.writerow((person.name, person.email, weight, person.language))
    return {
        "lines": lines,
        "newcomers": sum(line.known is None for line in lines),
        "has_weights": any(line.person.weight is not None for line in lines),
        "warnings": list(map(without_flags, warnings)),
        "checked": table.getvalue(),  # So that a file need not be kept, or chosen again.
        "matches": _matches(lines),
    }


def _source(request: HttpRequest) -> bytes | str:
    pasted = request.POST.get("people", "")
    if bool(pasted.strip()) == bool(request.FILES):
        raise InputError(_("Either paste a list or choose a file."))
    return chosen_file(request).content if request.FILES else pasted


def _check(people: People) -> None:
    """Holds a list to what the form for one expert accepts."""
    for person in people:
        try:
            if person.email:
                validate_email(person.email)
        except ValidationError:
            message = _("Mail cannot be sent to “%(address)s”, the address of %(name)s.")
            raise InputError(message % {"address": person.email, "name": person.name}) from None


def _add(request: MemberRequest, study: Study, lines: list[Line]) -> None:
    again = [(line.person, line.known) for line in lines if line.known]
    for person, expert in again:
        expert.email = expert.email or person.email
        expert.weight = expert.weight if person.weight is None else person.weight
    Expert.objects.bulk_update([expert for _person, expert in again], ["email", "weight"])
    newcomers = [
        Expert(name=person.name, email=person.email, language=person.language, weight=person.weight)
        for person in (line.person for line in lines if not line.known)
    ]
    add_experts(study, newcomers)
    if any(line.person.weight is not None for line in lines):
        show_warnings(request, _use_weights(study))
    done = ngettext("%(count)d expert is added.", "%(count)d experts are added.", len(newcomers))
    messages.success(request, done % {"count": len(newcomers)})


def _already_there(people: People, experts: list[Expert]) -> dict[str, Expert]:
    """By the list's codes. An address tells who is who; where one is missing, the name does."""
    by_address = {expert.email.casefold(): expert for expert in experts if expert.email}
    known = {one.code: expert for one in people if (expert := by_address.get(one.email.casefold()))}
    others = [expert for expert in experts if expert not in known.values()]
    for person in (person for person in people if person.code not in known):
        for expert in others:
            if fold(expert.name) == fold(person.name) and not (expert.email and person.email):
                known[person.code] = expert
                others.remove(expert)
                break
    return known


def _use_weights(study: Study) -> list[str]:
    """Returns what the facilitator should be told."""
    experts = list(study.experts.all())
    study.settings["expert_weights"] = "given"
    study.save(update_fields=["settings"])
    told = [_("The experts now count by the weights in the list. You can change that under Weights.")]
    if unweighted := [expert.name for expert in experts if expert.weight is None]:
        told.append(_("These have no weight, so theirs is 1: %(names)s.") % {"names": ", ".join(unweighted)})
    return told
