"""Adding many experts at once, from pasted text or a file."""

from collections.abc import Sequence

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
from surveys.setup.views.experts import add_experts
from surveys.worksheets.experts import read_experts

People = Sequence[snapshot.Expert]


@study_view(edits=False)  # The list is read first, so that a slow file does not hold the study's lock.
def add_list(request: MemberRequest, study: Study) -> HttpResponse:
    context = {"study": study, "pasted": request.POST.get("people", "")}
    if request.method == "POST":
        warnings: list[str] = []
        try:
            people = read_experts(_source(request), warn=warnings.append)
            _check(people)
            with editing(study, request.user):
                added = _add(study, people, warnings)
        except InputError as error:
            context["file_problem" if request.FILES else "list_problem"] = without_flags(error)
        else:
            if added:
                done = ngettext("%(count)d expert is added.", "%(count)d experts are added.", added)
                messages.success(request, done % {"count": added})
            show_warnings(request, warnings)
            return redirect("experts", study.pk)
    return render(request, "imports/experts.html", context)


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


def _add(study: Study, people: People, warnings: list[str]) -> int:
    known = _already_there(people, list(study.experts.all()))
    again = [(person, known[person.code]) for person in people if person.code in known]
    for person, expert in again:
        expert.email = expert.email or person.email
        expert.weight = expert.weight if person.weight is None else person.weight
    Expert.objects.bulk_update(known.values(), ["email", "weight"])
    newcomers = [
        Expert(name=person.name, email=person.email, language=person.language, weight=person.weight)
        for person in people
        if person.code not in known
    ]
    add_experts(study, newcomers)
    if known:
        names = ", ".join(expert.name for _person, expert in again)
        warnings.insert(0, _("Already in the study, and not added again: %(names)s.") % {"names": names})
    if any(person.weight is not None for person in people):
        warnings[:0] = _use_weights(study)
    return len(newcomers)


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
    if all(expert.weight == 0 for expert in experts):
        raise InputError(_("Every weight is 0, so nobody would count. Give someone a higher one."))
    study.settings["expert_weights"] = "given"
    study.save(update_fields=["settings"])
    told = [_("The experts now count by the weights in the list. You can change that under Weights.")]
    if unweighted := [expert.name for expert in experts if expert.weight is None]:
        told.append(_("These have no weight, so theirs is 1: %(names)s.") % {"names": ", ".join(unweighted)})
    return told
