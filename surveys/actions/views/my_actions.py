"""The page behind an owner's link: their own actions, and no ratings or experts."""

from django.conf import settings
from django.db.models import F, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from surveys.actions.listing import most_pressing_first, with_rows
from surveys.actions.owners import person_of
from surveys.actions.progress_form import ProgressForm
from surveys.common.editing import editing, locked
from surveys.common.rate_limit import WINDOW_SECONDS, RateLimit, client_address
from surveys.common.tokens import digest
from surveys.models import Action, Owner
from surveys.questionnaire.visit import notice

link_requests = RateLimit(most_a_minute=120)
wrong_links = RateLimit(most_a_minute=60)


@csrf_exempt  # No cookie is involved: the token in the path is the whole credential.
def my_actions(request: HttpRequest, token: str) -> HttpResponse:
    owners = Owner.objects.select_related("plant")
    owner = owners.filter(links__digest=digest(token), link_revoked=False).first()
    with translation.override(_language(request, owner)):
        if not (link_requests.allows(token) if owner else wrong_links.allows(client_address(request))):
            response = notice(request, _("Too many requests. Wait a minute, then try again."), 429)
            response["Retry-After"] = WINDOW_SECONDS
        elif owner is None:
            message = _("This link does not work. Ask the person who invited you for a new one.")
            response = notice(request, message, 404)
        else:
            response = _report(request, owner) if request.method == "POST" else _page(request, owner)
    response["Cache-Control"], response["X-Robots-Tag"] = "no-store", "noindex"
    return response


def _language(request: HttpRequest, owner: Owner | None) -> str:
    if (asked := request.GET.get("language", "")) in dict(settings.LANGUAGES):
        return asked
    return (owner and owner.language) or translation.get_language_from_request(request)


def _actions_of(owner: Owner) -> list[Action]:
    actions = Action.objects.filter(pk__in=person_of(owner).action_ids).exclude(status=Action.Status.DROPPED)
    return most_pressing_first(with_rows(actions.annotate(study_title=F("failure_mode__study__title"))))


def _posted_action(request: HttpRequest, owner: Owner) -> Action | None:
    actions = {str(action.pk): action for action in _actions_of(owner) if not action.verified_on}
    return actions.get(request.POST.get("action", ""))


def _page(request: HttpRequest, owner: Owner, refused: ProgressForm | None = None) -> HttpResponse:
    actions = _actions_of(owner)
    context = {
        "plant": owner.plant,
        "forms": [
            refused if refused and refused.instance.pk == action.pk else ProgressForm(instance=action)
            for action in actions
            if not action.verified_on
        ],
        "verified": [action for action in actions if action.verified_on],
        "saved": request.GET.get("saved"),
        "languages": settings.LANGUAGES,
    }
    return render(request, "actions/owner/page.html", context, status=400 if refused else 200)


def _report(request: HttpRequest, owner: Owner) -> HttpResponse:
    if found := _posted_action(request, owner):
        with locked(study := found.failure_mode.study):
            if action := _posted_action(request, owner):  # Again: it may have changed before the lock.
                form = ProgressForm(request.POST, instance=action)
                if form.has_changed():  # Otherwise it is a second tap.
                    if not form.is_valid():
                        return _page(request, owner, form)
                    with editing(study, None, rows=Q(pk=action.failure_mode_id), by_owner=True):
                        form.save()
                return _back_to(request, owner, action)
    message = _("This action is no longer yours to change, so nothing was saved.")
    context = {"message": message, "written": request.POST.get("evidence", "")}
    return render(request, "actions/owner/not_yours.html", context, status=409)


def _back_to(request: HttpRequest, owner: Owner, action: Action) -> HttpResponse:
    Owner.objects.filter(pk=owner.pk).update(language=translation.get_language())  # For their mail too.
    return redirect(f"{request.path}?saved={action.pk}#action-{action.pk}")
