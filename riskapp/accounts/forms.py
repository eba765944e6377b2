from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.password_validation import validate_password
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from riskapp.accounts.models import ApiToken, User
from surveys.common.forms import Styled
from surveys.domain.limits import NAME_LENGTH


def new_password_field(label: Any) -> forms.CharField:
    return forms.CharField(
        label=label,
        help_text=_("At least 10 characters."),
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
    )


class NewAccountForm(forms.ModelForm):
    password = new_password_field(_("Password"))

    class Meta:
        model = User
        fields = ["name", "email"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not settings.PASSWORDS_ARE_ON:
            del self.fields["password"]
            self.fields["email"].help_text = _("The address of your company login.")

    def save(self, commit: bool = True) -> User:
        self.instance.set_password(self.cleaned_data.get("password"))
        return super().save(commit)


class FirstAccountForm(NewAccountForm):
    plant = forms.CharField(
        label=_("Your plant"),
        help_text=_("A site, line or product to study. You can also add it later."),
        max_length=NAME_LENGTH,
        required=False,
    )


class AddressForm(forms.Form):
    email = forms.EmailField(label=_("E-mail address"))


class NewPasswordForm(forms.Form):
    password = new_password_field(_("New password"))
    again = forms.CharField(label=_("New password again"), strip=False, widget=password.widget)

    def __init__(self, user: User, data: QueryDict | None) -> None:
        super().__init__(data)
        self.user = user

    def clean_again(self) -> str:
        again = self.cleaned_data["again"]
        if self.cleaned_data.get("password", again) != again:
            raise forms.ValidationError(_("The two passwords differ."))
        return again

    def save(self) -> User:
        self.user.set_password(self.cleaned_data["password"])
        self.user.save(update_fields=["password"])
        return self.user


class ChangePasswordForm(NewPasswordForm):
    current = forms.CharField(
        label=_("Current password"),
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
    )
    field_order = ["current"]

    def clean_current(self) -> str:
        if not self.user.check_password(self.cleaned_data["current"]):
            raise forms.ValidationError(_("That is not your current password."))
        return self.cleaned_data["current"]


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The e-mail address or the password is wrong."),
    }


class TokenForm(Styled, forms.ModelForm):
    class Meta:
        model = ApiToken
        fields = ["name", "read_only"]
