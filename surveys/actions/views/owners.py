"""The owners of a study's actions: their links, their mail, and erasing them."""

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from surveys.actions.erasure import everyone, identities_of
from surveys.actions.listing import actions_of
from surveys.actions.mail import queue_owner_mail
from surveys.actions.owners import actions_in, link_paths, owners_by_key, people_of, replace_link
from surveys.common.access import MemberRequest, go_back, study_view
from surveys.common.editing import locked, record
from surveys.common.forms import posted
from surveys.common.listing import list_rows
from surveys.common.mail import can_send_mail, site_address
from surveys.domain.text import sort_key
from surveys.errors import InputError
from surveys.history.erasure import erase_all
from surveys.history.forms import ErasureForm
from surveys.models import Change, Study


@study_view(edits=False)
def owners(request: MemberRequest, study: Study) -> HttpResponse:
    people, site = people_of(actions_in(study.plant)), site_address(request)
    former = {key: person for key, person in everyone(study.plant).items() if key not in people}
    stored = owners_by_key(study.plant, people | former, site)
    here = set(actions_of(study).values_list("pk", flat=True))
    shown = {key: person for key, person in people.items() if here.intersection(person.action_ids)}
    links = link_paths(stored[key] for key in shown)
    rows = [
        (person, stored[key], site + links[stored[key].pk] if stored[key].pk in links else "")
        for key, person in sorted(shown.items(), key=lambda item: sort_key(str(item[1])))
    ]
    context = {
        "study": study,
        "listing": list_rows(request, rows, search=lambda row: f"{row[0].name} {row[0].address}", sorts={}),
        "former": [(person, stored[key]) for key, person in former.items()],
        "can_send_mail": can_send_mail(),
        "languages": settings.LANGUAGES,
    }
    return render(request, "actions/owners.html", context)


@study_view(edits=False)
@require_POST
def mail_now(request: MemberRequest, study: Study) -> HttpResponse:
    if not can_send_mail():
        raise InputError(_("No mail server is set up."))
    if count := queue_owner_mail(study.plant, site_address(request)):
        message = ngettext("%(count)d owner is being mailed.", "%(count)d owners are being mailed.", count)
        messages.success(request, message % {"count": count})
    else:
        messages.info(request, _("No mail is due: the owners have nothing new, or had a mail this week."))
    return redirect("owners", study.pk)


@study_view(edits=False)
@require_POST
def set_link(request: MemberRequest, study: Study, owner_id: int, revoked: bool) -> HttpResponse:
    with locked(study):
        replace_link(get_object_or_404(study.plant.action_owners, pk=owner_id), revoked=revoked)
        what = "an owner's link revoked" if revoked else "an owner's link renewed"
        record(study, request.user, Change.Kind.STUDY, "", what)
    messages.success(request, _("The link is revoked.") if revoked else _("The link is renewed."))
    return go_back(request, study)


@study_view(edits=False)
@require_POST
def set_language(request: MemberRequest, study: Study, owner_id: int) -> HttpResponse:
    owner = get_object_or_404(study.plant.action_owners, pk=owner_id)
    owner.language = request.POST.get("language", "")
    if owner.language not in dict(settings.LANGUAGES):
        raise InputError(_("Choose one of the languages in the list."))
    owner.save(update_fields=["language"])
    return go_back(request, study)


@study_view(edits=False)
def erase_owner(request: MemberRequest, study: Study, owner_id: int) -> HttpResponse:
    owner = get_object_or_404(study.plant.action_owners, pk=owner_id)
    person = (everyone(study.plant) | people_of(actions_in(study.plant))).get(owner.key)
    if person and (identities := identities_of(owner, person)):
        form = ErasureForm(identities[0], posted(request), also=identities[1:])
        if not form.is_valid():
            known_as = sorted({text for each in identities for text in each.known_as}, key=sort_key)
            return render(
                request, "actions/erasure.html", {"study": study, "form": form, "known_as": known_as}
            )
        with transaction.atomic():
            erase_all(form.chosen(), request.user, in_wording=form.cleaned_data["wording"] == "erase")
            study.plant.action_owners.filter(pk=owner_id).delete()
        list(messages.get_messages(request))  # Drops those still waiting, which may hold the name.
    messages.success(request, _("The owner's name and address are erased."))
    return redirect("owners", study.pk)
