"""What all of the facilitator's forms share."""

import json
from typing import Any

from crispy_forms.helper import FormHelper
from django import forms
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from surveys.common.tokens import digest
from surveys.domain.limits import LARGEST_AMOUNT


def posted(request: HttpRequest) -> QueryDict | None:
    """Unlike `request.POST or None`, this binds a form that was posted with every box unticked."""
    return request.POST if request.method == "POST" else None


class Styled(forms.BaseForm):
    """For `{% crispy form %}`. The page supplies the <form> tag and the buttons."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.helper = FormHelper()
        self.helper.form_tag = False
        self.helper.disable_csrf = True
        for field in self.fields.values():
            if isinstance(field.widget, forms.TextInput | forms.Textarea):
                field.widget.attrs.setdefault("dir", "auto")
            if isinstance(field.widget, forms.Textarea) and field.widget.attrs["rows"] == "10":
                field.widget.attrs["rows"] = 2


class ConflictChecked(Styled):
    """Refuses, once, to save over a change that someone else made since the form was shown.

    The page must include `{{ form.seen }}`.
    """

    def compared_values(self) -> Any:
        """What is stored now."""
        return {field.name: field.initial for field in self}

    def seen(self) -> str:
        return forms.HiddenInput().render(self.add_prefix("seen"), self._digest())

    def full_clean(self) -> None:
        if not self.is_bound:
            return super().full_clean()
        current = self._digest()
        super().full_clean()
        if self.data.get(self.add_prefix("seen"), current) != current:
            self.add_error(None, self._conflict_message())
        return None

    def _digest(self) -> str:
        values = json.dumps(self.compared_values(), default=str, sort_keys=True)
        return digest(values)[:16]

    def _conflict_message(self) -> str:
        message = _(
            "Someone else changed this while you were editing, so nothing was saved. "
            "Save again to replace their version with yours, or reload the page to keep theirs."
        )
        theirs = [f"{field.label}: {_shown(field)}" for field in self if field.name in self.changed_data]
        return f"{message} {_('It now reads:')} {'; '.join(theirs[:10])}" if theirs else message


def _shown(field: forms.BoundField) -> str:
    choices = {str(value): label for value, label in getattr(field.field, "choices", ())}
    value = field.initial
    return "—" if value in (None, "") else str(choices.get(str(value), value))


def amount_field(label: Any, **options: Any) -> forms.FloatField:
    return forms.FloatField(label=label, min_value=0, max_value=LARGEST_AMOUNT, **options)


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")
