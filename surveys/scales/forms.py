"""The scale editor's form."""

import math
import re
from collections.abc import Collection
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, DecimalField
from surveys.domain import limits
from surveys.domain.scale_rules import scale_problems
from surveys.domain.snapshot import Scale, Term

SPARE_ROWS = 3
READINGS = ("rank", "fuzzy", "intuitionistic")


class NumbersField(forms.CharField):
    """Numbers apart by spaces or commas. Where there are spaces, 0,5 is a half."""

    def __init__(self, label: Any, count: int | None) -> None:
        super().__init__(label=label, required=False)
        self.count = count

    def clean(self, value: Any) -> tuple[float, ...] | None:
        text = super().clean(value).strip("() ")
        if not text:
            return None
        commas_separate = self.count != 1 and not re.search(r"[\s;]", text)
        parts = text.split(",") if commas_separate else re.split(r",?[\s;]+", text)
        numbers = tuple(self._number(part) for part in parts)
        if self.count and len(numbers) != self.count:
            raise forms.ValidationError(_("Give one number.") if self.count == 1 else _("Give two numbers."))
        return numbers

    def _number(self, text: str) -> float:
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise forms.ValidationError(_("“%(text)s” is not a number.") % {"text": text})
        if not 0 <= number <= limits.LARGEST_AMOUNT:
            raise forms.ValidationError(_("Numbers must lie between 0 and a trillion."))
        return number


def _written(numbers: tuple[float, ...] | float | None) -> str:
    listed = () if numbers is None else numbers if isinstance(numbers, tuple) else (numbers,)
    return " ".join(repr(float(number)).removesuffix(".0") for number in listed)


class ScaleForm(ConflictChecked, forms.Form):
    name = forms.CharField(label=_("Name of the scale"), max_length=limits.NAME_LENGTH)
    top = DecimalField(
        label=_("Top of the scale"),
        max_value=limits.LARGEST_AMOUNT,
        help_text=_("The highest possible number."),
    )

    def __init__(
        self,
        scale: Scale,
        data: QueryDict | None = None,
        *,
        labels_fixed: bool = False,
        described: Collection[str] = (),
    ) -> None:
        super().__init__(data, initial={"name": scale.name, "top": _written(scale.top)})
        self.original, self.labels_fixed = scale, labels_fixed
        self.described = described  # The labels whose descriptions are fixed too
        posted_rows = sum(name.startswith("label-") for name in data or ())
        limits.TERMS.check(posted_rows)
        spare_rows = SPARE_ROWS if (not data or "more" in data) and not labels_fixed else 0
        self.count = min((posted_rows or len(scale.terms)) + spare_rows, limits.TERMS.most)
        for row in range(self.count):
            self._add_row(row, scale.terms[row] if row < len(scale.terms) else None)
        self.scale = Scale(scale.name, (), scale.top)  # As much of it as makes sense so far.

    def _add_row(self, row: int, term: Term | None) -> None:
        fields = {
            "place": forms.FloatField(
                label=_("Place"), required=False, initial=row + 1, widget=forms.TextInput
            ),
            "label": forms.CharField(label=_("Label"), required=False, max_length=limits.NAME_LENGTH),
            "description": forms.CharField(
                label=_("Description"), required=False, max_length=limits.TEXT_LENGTH
            ),
            "rank": NumbersField(_("Rank"), 1),
            "fuzzy": NumbersField(_("Fuzzy number"), None),
            "intuitionistic": NumbersField(_("Pair μ ν"), 2),
        }
        editable = READINGS if term and term.label in self.described else ("description", *READINGS)
        for name, field in fields.items():
            if term and name != "place":
                field.initial = _written(getattr(term, name)) if name in READINGS else getattr(term, name)
            field.widget.attrs |= {"class": "form-control form-control-sm", "dir": "auto"}
            field.widget.attrs["aria-label"] = f"{field.label} {row + 1}"
            field.widget.attrs["aria-describedby"] = f"problem-{name}-{row}"
            field.widget.attrs["readonly"] = self.labels_fixed and name not in editable
            self.fields[f"{name}-{row}"] = field

    def rows(self) -> list[list[forms.BoundField]]:
        names = ("place", "label", "description", *READINGS)
        return [[self[f"{name}-{row}"] for name in names] for row in range(self.count)]

    @property
    def has_room(self) -> bool:
        return self.count < limits.TERMS.most

    def compared_values(self) -> Any:
        return repr(self.original)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        read = {row: term for row in range(self.count) if (term := self._term(row))}
        rows = sorted(read, key=self._place)
        scale = Scale(
            data.get("name", ""), tuple(read[row] for row in rows), data.get("top", self.original.top)
        )
        unsound = set()
        for position, field, message in scale_problems(scale):
            if position is None:
                self.add_error("top" if field == "top" else None, message)
                unsound.update(rows)
            else:
                self.add_error(f"{field}-{rows[position]}", message)
                unsound.add(rows[position])
        self.scale = Scale(scale.name, tuple(read[row] for row in rows if row not in unsound), scale.top)
        return data

    def _place(self, row: int) -> tuple[float, float]:
        """A term that was moved gets the place typed, and the one that was there makes way."""
        typed = self.cleaned_data.get(f"place-{row}")
        place = row + 1 if typed is None else typed
        return place, place - (row + 1)

    def _term(self, row: int) -> Term | None:
        names = ("label", "description", *READINGS)
        if any(f"{name}-{row}" in self.errors for name in names):
            return None
        label, description, rank, fuzzy, pair = (self.cleaned_data[f"{name}-{row}"] for name in names)
        if label:
            return Term(label, description, rank and rank[0], fuzzy, pair)
        if description or rank or fuzzy or pair:
            self.add_error(f"label-{row}", _("Give a label, or empty the whole row to remove the term."))
        return None
