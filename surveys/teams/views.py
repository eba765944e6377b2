"""A plant's Team page, and its buttons."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, go_back, plant_view
from surveys.common.forms import posted
from surveys.common.listing import list_rows
from surveys.common.mail import can_send_mail, site_address
from surveys.domain.text import sort_key
from surveys.errors import InputError
from surveys.models import Invitation, Membership, Plant, Role
from surveys.teams import invitations
from surveys.teams.forms import InvitationForm, RoleForm
from surveys.teams.members import ROLE_MEANINGS, lock_team, set_role
from surveys.teams.trial_mail import latest_test_mail, queue_test_mail


@plant_view(Role.OWNER)
def team(request: MemberRequest, plant: Plant) -> HttpResponse:
    form = InvitationForm(plant, posted(request))
    if form.is_valid():
        _invite(request, plant, **form.cleaned_data)
        return redirect("team", plant.pk)
    listing = list_rows(
        request,
        sorted(
            plant.memberships.select_related("user"),
            key=lambda each: (-each.role, sort_key(each.user.name), each.pk),
        ),
        search=lambda member: f"{member.user.name} {member.user.email}",
        sorts={"name": lambda member: member.user.name, "role": lambda member: member.role},
    )
    waiting = plant.invitations.select_related("invited_by", "mail")
    context = {
        "plant": plant,
        "form": form,
        "listing": listing,
        "members": [(member, RoleForm(member)) for member in listing.page],
        "invitations": [(invitation, _link(request, invitation)) for invitation in waiting],
        "roles": ROLE_MEANINGS,
        "can_send_mail": can_send_mail(),
        "test_mail": latest_test_mail(plant, request.user),
    }
    return render(request, "teams/team.html", context)


def _invite(request: MemberRequest, plant: Plant, email: str, role: int) -> None:
    invitation = invitations.invite(plant, email, role, request.user)
    if can_send_mail():
        invitations.queue_mail(invitation, site_address(request))
        message = _("The invitation is on its way to %(email)s.")
    else:
        message = _("No mail server is set up. Copy the link below, and pass it on to %(email)s.")
    messages.success(request, message % {"email": email})


def _link(request: MemberRequest, invitation: Invitation) -> str | None:
    """Only its maker sees a link, so withdrawing theirs is enough when an owner leaves."""
    path = invitations.join_path(invitation) if invitation.invited_by == request.user else None
    return path and site_address(request) + path


@plant_view(Role.OWNER)
@require_POST
def try_mail(request: MemberRequest, plant: Plant) -> HttpResponse:
    queue_test_mail(plant, request.user)
    return redirect(reverse("team", args=[plant.pk], fragment="mail"))


@plant_view(Role.OWNER)
@require_POST
def withdraw(request: MemberRequest, plant: Plant, invitation_id: int) -> HttpResponse:
    get_object_or_404(plant.invitations, pk=invitation_id).delete()
    messages.success(request, _("The invitation is withdrawn, and its link no longer works."))
    return redirect("team", plant.pk)


@plant_view(Role.OWNER)
@require_POST
@transaction.atomic
def change_role(request: MemberRequest, plant: Plant, member_id: int) -> HttpResponse:
    lock_team(plant)
    member = get_object_or_404(plant.memberships, pk=member_id)
    form = RoleForm(member, request.POST)
    if not form.has_changed():
        return go_back(request, plant)
    if not form.is_valid():
        raise InputError(_refusal(form, member))
    set_role(plant, member.user, form.cleaned_data["role"], by=request.user)
    names = {"name": member.user.name, "role": Role(form.cleaned_data["role"]).label}
    messages.success(request, _("%(name)s now has the role %(role)s.") % names)
    return redirect(plant) if member.user == request.user else go_back(request, plant)


def _refusal(form: RoleForm, member: Membership) -> Any:
    if not form.non_field_errors():
        return _("Choose one of the three roles.")
    message = _("Someone else has just given %(name)s the role %(role)s, so nothing was saved.")
    return message % {"name": member.user.name, "role": member.get_role_display()}


@plant_view(Role.OWNER)
@require_POST
def remove(request: MemberRequest, plant: Plant, member_id: int) -> HttpResponse:
    user = get_object_or_404(plant.memberships, pk=member_id).user
    set_role(plant, user, None, by=request.user)
    messages.success(request, _("%(name)s is no longer in the team.") % {"name": user.name})
    return redirect("home") if user == request.user else redirect("team", plant.pk)
