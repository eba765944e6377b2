"""What all of the facilitator's forms share."""

import json
import re
from typing import Any, cast

from crispy_forms.helper import FormHelper
from django import forms
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from surveys.common.tokens import digest
from surveys.domain.limits import LARGEST_AMOUNT

LINE_BREAK = re.compile(r"\r\n?|\n")
MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def posted(request: HttpRequest) -> QueryDict | None:
    """Unlike `request.POST or None`, this binds a form that was posted with every box unticked."""
    return request.POST if request.method == "POST" else None


class KeptField(forms.BoundField):
    """Gives back the stored value, exactly, when the browser returns what it was shown.

    Browsers change line breaks and the order of ticked boxes, and Django strips outer spaces.
    """

    def value(self) -> Any:
        return self._as_shown(super().value())

    @property
    def data(self) -> Any:
        if self.is_untouched:
            return self.initial
        sent = super().data
        return LINE_BREAK.sub("\n", sent) if isinstance(sent, str) and self._is_text else sent

    @property
    def is_untouched(self) -> bool:
        if self.name == cast(Styled, self.form).left_out:
            return True
        sent, stored = super().data, self.initial
        if isinstance(sent, str) and isinstance(stored, str):
            return LINE_BREAK.sub("\n", sent) == LINE_BREAK.sub("\n", self._as_shown(stored))
        return isinstance(sent, list) and isinstance(stored, list) and set(sent) == set(map(str, stored))

    @property
    def _is_text(self) -> bool:
        return isinstance(self.field, forms.CharField)

    def _as_shown(self, value: Any) -> Any:
        """A one-line input would drop a line break, and so join two words."""
        is_one_line = isinstance(self.field.widget, forms.TextInput | forms.EmailInput)
        return LINE_BREAK.sub(" ", value) if is_one_line and isinstance(value, str) else value


class Styled(forms.BaseForm):
    """For `{% crispy form %}`. The page supplies the <form> tag and the buttons."""

    bound_field_class = KeptField
    left_out = ""  # A field that the sender does not know. It keeps its stored value.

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

    def full_clean(self) -> None:
        for field in self if self.is_bound else ():
            if isinstance(field.field, forms.CharField) and cast(KeptField, field).is_untouched:
                field.field.strip = False
        super().full_clean()


class ConflictChecked(Styled):
    """Refuses, once, to save over a change that someone else made since the form was shown.

    The page must include `{{ form.seen }}`.
    """

    new_field = ""  # One that this form did not have in release 1.0.

    def compared_values(self) -> Any:
        """What is stored now."""
        return {field.name: field.initial for field in self}

    def seen(self) -> str:
        return forms.HiddenInput().render(self.add_prefix("seen"), self._digest())

    def full_clean(self) -> None:
        if not self.is_bound:
            return super().full_clean()
        seen, unchanged = self.data.get(self.add_prefix("seen")), [None, self._digest()]
        if self.new_field in self.fields and (name := self.add_prefix(self.new_field)) not in self.data:
            former = self._digest(without=self.new_field)
            # Unticked boxes are not sent either, so for them only the token tells.
            widget = self.fields[self.new_field].widget
            if widget.value_omitted_from_data(self.data, self.files, name) or seen in (None, former):
                self.left_out = self.new_field
                unchanged.append(former)
        super().full_clean()
        if seen not in unchanged:
            self.add_error(None, self._conflict_message())
        return None

    def _digest(self, without: str = "") -> str:
        values = self.compared_values()
        if without:
            values = {name: value for name, value in values.items() if name != without}
        return digest(json.dumps(values, default=str, sort_keys=True))[:16]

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


class DecimalField(forms.FloatField):
    """Takes a decimal comma too. A browser's own number field drops it, and sends 25 for 0,25."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        is_clear = isinstance(value, str) and not MAY_BE_THOUSANDS.fullmatch(value.strip())
        return super().to_python(value.replace(",", ".") if is_clear else value)


def amount_field(label: Any, **options: Any) -> forms.FloatField:
    return DecimalField(label=label, min_value=0, max_value=LARGEST_AMOUNT, **options)


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")
