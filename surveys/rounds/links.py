"""Experts' personal links."""

from collections.abc import Iterable

from django.urls import reverse

from surveys.common.jobs.queue import job_key
from surveys.common.tokens import digest, link_token, new_salt
from surveys.models import Expert, Job, Link


def _token(salt: str) -> str:
    return link_token("riskapp.expert-link", salt)


def link_paths(experts: Iterable[Expert]) -> dict[int, str]:
    """By primary key, for the experts whose link is not revoked. Missing links are made.

    After the secret key has changed, an expert gets a second link and the first still works.
    """
    wanted = [expert.pk for expert in experts if not expert.link_revoked]
    stored = Link.objects.filter(expert__in=wanted).order_by("-pk")
    tokens = {
        link.expert_id: _token(link.salt) for link in stored if digest(_token(link.salt)) == link.digest
    }
    salts = {pk: new_salt() for pk in wanted if pk not in tokens}
    tokens |= {pk: _token(salt) for pk, salt in salts.items()}
    Link.objects.bulk_create(
        Link(expert_id=pk, salt=salt, digest=digest(tokens[pk])) for pk, salt in salts.items()
    )
    return {pk: reverse("questionnaire", args=[token]) for pk, token in tokens.items()}


def replace_link(expert: Expert, *, revoked: bool) -> None:
    """End the expert's link; unless `revoked`, the next one asked for is new. Their answers stay."""
    expert.links.all().delete()
    expert.guests.all().delete()  # The phones that a meeting let in as them.
    # Mail with the old link no longer counts as sent. One that has yet to be written takes the new link.
    mails = Job.objects.filter(study=expert.study_id, key__startswith=job_key(expert.study, "mail:"))
    mails.filter(arguments__expert_id=expert.pk).exclude(status=Job.Status.WAITING, error="").delete()
    expert.link_revoked = revoked
    expert.save(update_fields=["link_revoked"])
