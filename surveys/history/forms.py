from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib.auth import get_user_model
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import DateInput, Styled
from surveys.domain.text import sort_key
from surveys.history.erasure import mentions_in_wording
from surveys.history.identity import Identity, namesakes
from surveys.models import Change, Study

EXPERTS = "experts"


class FilterForm(Styled, forms.Form):
    q = forms.CharField(label=_("Search"), required=False, max_length=200, widget=forms.SearchInput)
    kind = forms.ChoiceField(
        label=_("What"), required=False, choices=[("", _("Everything")), *Change.Kind.choices]
    )
    who = forms.ChoiceField(label=_("Who"), required=False)
    since = forms.DateField(label=_("First day"), required=False, widget=DateInput)
    until = forms.DateField(label=_("Last day"), required=False, widget=DateInput)

    def __init__(self, study: Study, data: QueryDict) -> None:
        super().__init__(data)
        people = get_user_model().objects.filter(pk__in=study.changes.values("user"))
        names = sorted(people.values_list("pk", "name"), key=lambda person: sort_key(person[1]))
        who: Any = self.fields["who"]
        who.choices = [("", _("Everyone")), (EXPERTS, _("The experts")), *names]
        self.fields["q"].widget.attrs["dir"] = "auto"

    def narrow(self, changes: QuerySet[Change]) -> QuerySet[Change]:
        if not self.is_valid():
            return changes.none()
        asked = self.cleaned_data
        if asked["who"]:
            changes = (
                changes.exclude(expert="") if asked["who"] == EXPERTS else changes.filter(user=asked["who"])
            )
        limits = {"kind": asked["kind"], "at__date__gte": asked["since"], "at__date__lte": asked["until"]}
        return changes.filter(**{lookup: value for lookup, value in limits.items() if value})


class ErasureForm(Styled, forms.Form):
    wording = forms.ChoiceField(
        label=_("In these texts"),
        widget=forms.RadioSelect,
        choices=[
            ("erase", _("Erase it: it means this person")),
            ("keep", _("Keep it: it is an ordinary word or a role")),
        ],
    )
    namesakes = forms.MultipleChoiceField(
        label=_("Erase these too, if they are the same person"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def __init__(self, identity: Identity, data: QueryDict | None, also: Sequence[Identity] = ()) -> None:
        super().__init__(data)
        self.identities, self.others = [identity, *also], namesakes(identity)
        everyone = [*self.identities, *self.others.values()]
        self.mentions = list(dict.fromkeys(text for each in everyone for text in mentions_in_wording(each)))
        self.fields["wording"].required = bool(self.mentions)
        offered: Any = self.fields["namesakes"]
        offered.choices = [(key, _described(other)) for key, other in self.others.items()]
        # Two people can share a name or a role: another address, or a seat on the same panel, says so.
        offered.initial = [
            key
            for key, other in self.others.items()
            if other.addresses & identity.addresses or not (other.addresses or other.study == identity.study)
        ]

    def chosen(self) -> list[Identity]:
        return [*self.identities, *(self.others[key] for key in set(self.cleaned_data["namesakes"]))]


def _described(other: Identity) -> str:
    facts = {
        "code": other.code,
        "names": ", ".join(sorted(other.known_as, key=sort_key)),
        "study": other.study,
    }
    if other.study.deleted_at:
        return _("%(code)s of the deleted study “%(study)s”: %(names)s") % facts
    return _("%(code)s of “%(study)s”: %(names)s") % facts
