from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, Styled
from surveys.models import Membership, Plant, Role


class InvitationForm(Styled, forms.Form):
    email = forms.EmailField(label=_("E-mail address"), max_length=254)
    role = forms.TypedChoiceField(label=_("Role"), choices=Role.choices, coerce=int, initial=Role.VIEWER)

    def __init__(self, plant: Plant, data: QueryDict | None) -> None:
        super().__init__(data)
        self.plant = plant

    def clean_email(self) -> str:
        email = self.cleaned_data["email"].lower()
        if self.plant.memberships.filter(user__email=email).exists():
            raise forms.ValidationError(_("They are in the team already. Change their role in the list."))
        return email


class RoleForm(ConflictChecked, forms.Form):
    role = forms.TypedChoiceField(label=_("Role"), choices=Role.choices, coerce=int)

    def __init__(self, member: Membership, data: QueryDict | None = None) -> None:
        super().__init__(data, initial={"role": member.role})
