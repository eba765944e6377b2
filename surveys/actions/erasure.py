"""Every name and address by which a plant knows an action's owner, in its actions or in its history."""

from collections import defaultdict
from collections.abc import Iterator

from surveys.actions.owners import Person, key_of, people_of
from surveys.history.identity import ERASED, Identity
from surveys.models import Action, Change, Owner, Plant

FIELDS = ("owner", "owner_email")


def everyone(plant: Plant) -> dict[str, Person]:
    """By key. With those of deleted studies, and those whom only the history still names."""
    actions = Action.objects.filter(failure_mode__study__plant=plant)
    people = people_of(actions)
    in_use = {key for name, address in actions.values_list(*FIELDS) for key in _keys(name, address)}
    for _study, name, address in _in_history(plant):
        if not in_use.issuperset(_keys(name, address)):
            people.setdefault(key_of(name, address), Person(name, address))
    return people


def identities_of(owner: Owner, person: Person) -> list[Identity]:
    """One for each study that has had them as an owner."""
    actions = Action.objects.filter(failure_mode__study__plant=owner.plant)
    pairs = actions.filter(pk__in=person.action_ids).values_list(*FIELDS)
    known_as = frozenset({person.name, person.address, *(text for pair in pairs for text in pair)} - {""})
    keys = {key for text in known_as for key in (key_of(text), key_of("", text))}
    found: dict[int, set[str]] = defaultdict(set)
    for study, name, address in (
        *actions.values_list("failure_mode__study", *FIELDS),
        *_in_history(owner.plant),
    ):
        is_namesake = address and person.address and key_of("", address) not in keys
        if keys.intersection(_keys(name, address)) and not is_namesake:
            found[study] |= {name, address} - {""}
    studies = owner.plant.studies.filter(pk__in=found).order_by("pk")
    return [Identity(study, "", known_as | found[study.pk], None) for study in studies]


def _keys(name: str, address: str) -> list[str]:
    return [key for key, text in ((key_of(name), name), (key_of("", address), address)) if text]


def _in_history(plant: Plant) -> Iterator[tuple[int, str, str]]:
    """The study, name and address. A line about one field has only one of the two."""
    lines = Change.objects.filter(study__plant=plant, kind=Change.Kind.ACTION)
    lines = lines.filter(field__in=(*FIELDS, "added", "removed")).order_by("pk")
    for study, field, before, after in lines.values_list("study", "field", "before", "after"):
        for value in (before, after):
            row = value if isinstance(value, dict) else {field: value}
            texts = (row.get(each) or "" for each in FIELDS)
            name, address = ("" if ERASED in text else text for text in texts)
            if name or address:
                yield study, name, address
