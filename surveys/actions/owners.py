"""Who owns a plant's actions, and their personal links.

An owner is an address. A name without one belongs to the address that the plant's other actions give for it,
so an address is typed once. If they give none, or several, the name is an owner of its own.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from django.db.models import QuerySet
from django.urls import reverse

from surveys.common.tokens import digest, link_token, new_salt
from surveys.domain.text import fold
from surveys.history.identity import ERASED
from surveys.models import Action, Expert, Owner, OwnerLink, Plant

LINK_PURPOSE = "riskapp.owner-link"


@dataclass
class Person:
    name: str
    address: str = ""
    action_ids: list[int] = field(default_factory=list)

    def __str__(self) -> str:
        return self.name or self.address


def key_of(name: str, address: str = "") -> str:
    return digest(f"address {fold(address)}" if address else f"name {fold(name)}")


def actions_in(plant: Plant) -> QuerySet[Action]:
    return Action.objects.filter(failure_mode__study__plant=plant, failure_mode__study__deleted_at=None)


def people_of(actions: QuerySet[Action]) -> dict[str, Person]:
    """By key. `actions` are all of one plant's."""
    rows = actions.exclude(owner__contains=ERASED).values_list("pk", "owner", "owner_email")
    addresses: dict[str, dict[str, str]] = defaultdict(dict)
    for _pk, name, address in rows:
        if fold(name) and address:
            addresses[fold(name)][fold(address)] = address
    people: dict[str, Person] = {}
    for pk, name, own_address in rows:
        known = list(addresses[fold(name)].values())
        address = own_address or (known[0] if len(known) == 1 else "")
        if address or fold(name):
            people.setdefault(key_of(name, address), Person(name, address)).action_ids.append(pk)
    return people


def person_of(owner: Owner) -> Person:
    """With no name and no actions, once all of theirs have gone to others."""
    return people_of(actions_in(owner.plant)).get(owner.key, Person(""))


def owners_by_key(plant: Plant, keys: Collection[str], site: str = "") -> dict[str, Owner]:
    """Missing ones are made. An expert with the same address or name tells their language."""
    stored = plant.action_owners.select_related("mail")
    if missing := set(keys) - set(stored.values_list("key", flat=True)):
        experts = Expert.objects.filter(study__plant=plant).values_list("name", "email", "language")
        spoken = {key: each for name, email, each in experts for key in (key_of(name), key_of(name, email))}
        new = [Owner(plant=plant, key=key, language=spoken.get(key, "")) for key in missing]
        Owner.objects.bulk_create(new, ignore_conflicts=True)
    if site:
        stored.exclude(site=site).update(site=site)
    return {owner.key: owner for owner in stored if owner.key in keys}


def link_paths(owners: Iterable[Owner]) -> dict[int, str]:
    """By primary key, unless revoked. After the secret key has changed, the old link works beside the new."""
    wanted = [owner.pk for owner in owners if not owner.link_revoked]
    stored = OwnerLink.objects.filter(owner__in=wanted).order_by("-pk")
    salts = {link.owner_id: link.salt for link in stored if digest(_token(link.salt)) == link.digest}
    new = {pk: new_salt() for pk in wanted if pk not in salts}
    OwnerLink.objects.bulk_create(
        OwnerLink(owner_id=pk, salt=salt, digest=digest(_token(salt))) for pk, salt in new.items()
    )
    return {pk: reverse("my-actions", args=[_token(salt)]) for pk, salt in (salts | new).items()}


def _token(salt: str) -> str:
    return link_token(LINK_PURPOSE, salt)


def replace_link(owner: Owner, *, revoked: bool) -> None:
    """A new link must reach them, so mail with the old one no longer counts."""
    owner.links.all().delete()
    owner.link_revoked, owner.mail, owner.mailed_at = revoked, None, None
    owner.listed, owner.told = [], []
    owner.save()
