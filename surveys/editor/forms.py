from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, Styled
from surveys.domain.limits import NAME_LENGTH, TEXT_LENGTH
from surveys.editor import changes
from surveys.models import Study

SPARE_LINES = 3


class PasteForm(Styled, forms.Form):
    rows = forms.CharField(
        label=_("Rows from a spreadsheet"),
        help_text=_(
            "Copy them with their headings, or in the order step, failure mode, effect, cause, "
            "current controls. A plain list works too."
        ),
        strip=False,
        widget=forms.Textarea(attrs={"rows": 12, "wrap": "off"}),
    )


class HeadingsForm(ConflictChecked, forms.Form):
    """The title block and the team's own columns, with spare lines for new ones."""

    def __init__(self, study: Study, *args: Any, **kwargs: Any) -> None:
        fields: dict[str, forms.Field] = {}
        for number, (heading, text) in enumerate([*study.header, *[("", "")] * SPARE_LINES], start=1):
            fields[f"heading-{number}"] = _line(_("Heading %(number)d") % {"number": number}, heading)
            fields[f"text-{number}"] = forms.CharField(
                label=_("Text %(number)d") % {"number": number},
                initial=text,
                required=False,
                max_length=TEXT_LENGTH,
                widget=forms.Textarea(attrs={"rows": text.count("\n") + 1}),
            )
        for number, heading in enumerate([*study.own_columns, *[""] * SPARE_LINES], start=1):
            fields[f"column-{number}"] = _line(_("Column %(number)d") % {"number": number}, heading)
        self.study, self.base_fields = study, fields  # type: ignore[misc]
        super().__init__(*args, **kwargs)

    def title_block(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return list(zip(self._named("heading"), self._named("text"), strict=True))

    def columns(self) -> list[forms.BoundField]:
        return self._named("column")

    def _named(self, start: str) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith(start)]

    def save(self) -> None:
        typed = self.cleaned_data
        entries = [(typed[heading.name], typed[text.name]) for heading, text in self.title_block()]
        changes.set_header(self.study, filter(any, entries))
        for old, new in ((field.initial, typed[field.name]) for field in self.columns()):
            if old and new and old != new:
                changes.rename_own_column(self.study, old, new)
            elif old and not new:
                changes.remove_own_column(self.study, old)
            elif new and not old:
                changes.add_own_column(self.study, new)


def _line(label: str, initial: str) -> forms.CharField:
    return forms.CharField(label=label, initial=initial, required=False, max_length=NAME_LENGTH)
