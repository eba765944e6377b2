"""The preview's form: the study's title, and everything about the reading that a person can correct."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_lazy
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, Styled
from surveys.domain.limits import NAME_LENGTH, TERMS
from surveys.errors import InputError
from surveys.models import Upload
from surveys.rounds.progress import Progress
from surveys.worksheets import Options, Preview
from surveys.worksheets.files.encodings import ENCODINGS
from surveys.worksheets.options import HIGHEST_TOP
from surveys.worksheets.roles import FACTORS, ROLES
from surveys.worksheets.scales import SheetScale

LAST_ROW = 1_048_576
# The part of the form in which each of the reader's questions is settled.
PARTS = {
    "sheet": "file",
    "encoding": "file",
    "header_row": "file",
    "dates": "file",
    "panel": "file",
    "columns": "columns",
    "keep_rows": "rows",
    "top": "scales",
    "reverse": "scales",
    "words": "scales",
}
SCRIPTS = {
    "utf-8": _("Any language"),
    "utf-16": _("Any language"),
    "windows-1252": _("Western European"),
    "windows-1254": _("Turkish"),
    "windows-1256": _("Persian or Arabic"),
    "gb18030": _("Simplified Chinese"),
    "windows-1251": _("Cyrillic"),
    "windows-1250": _("Central European"),
    "big5": _("Traditional Chinese"),
    "shift_jis": _("Japanese"),
}
DATE_ORDERS = {"": _("As the other dates show"), "day-first": _("3 April"), "month-first": _("4 March")}

STATES = {
    "not-started": gettext_lazy("not started"),
    "part-way": gettext_lazy("unfinished"),
    "submitted": gettext_lazy("submitted"),
}


class WordsField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 5, "dir": "auto"})

    def has_changed(self, initial: Any, data: Any) -> bool:
        return _lines(initial) != _lines(data)


def _lines(text: str | None) -> tuple[str, ...]:
    return tuple(filter(None, (" ".join(line.split()) for line in (text or "").splitlines())))


class RowsField(forms.RegexField):
    def __init__(self, label: Any, rows: Iterable[int], help_text: Any) -> None:
        super().__init__(
            r"^[\s,;]*([0-9]{1,7}([\s,;]+|$))*$",
            label=label,
            help_text=help_text,
            max_length=2000,
            required=False,
            initial=", ".join(map(str, rows)),
            error_messages={"invalid": _("Type the rows' numbers, such as 2, 15.")},
        )


def _numbers(text: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall("[0-9]+", text)))


class PreviewForm(ConflictChecked, forms.Form):
    """Shows the reading as it stands. Only what a person changes or confirms becomes an option."""

    title = forms.CharField(label=_("Study title"), max_length=NAME_LENGTH)
    one_expert = forms.BooleanField(label=_("They are one expert's ratings"), required=False)

    def __init__(self, upload: Upload, read: Preview, data: Any = None) -> None:
        self.upload, self.read, self.forgets_scales = upload, read, False
        title = upload.title or (read.study.title if read.study else upload.filename)
        self.parts = {
            "file": _file_fields(read, Options(**upload.options)),
            "columns": _column_fields(read),
            "rows": _row_fields(Options(**upload.options)) if read.rows else {},
            "scales": _scale_fields(read.scales),
        }
        super().__init__(data, initial={"title": title})
        for fields in self.parts.values():
            self.fields.update(fields)

    def compared_values(self) -> Any:
        return self.upload.options

    def _conflict_message(self) -> str:
        return gettext("You corrected this file in another window. Reload the page to see how it reads now.")

    def clean_one_expert(self) -> bool:
        """Release 1.0 had no fields for rows, and always kept a sheet's ratings as one expert's."""
        is_from_1_0 = "skip_rows" in self.fields and "skip_rows" not in self.data
        return self.cleaned_data["one_expert"] or (is_from_1_0 and not self.read.layout.is_panel)

    @property
    def is_corrected(self) -> bool:
        return any(name not in ("title", "one_expert") for name in self.changed_data)

    def options(self, confirmed: str) -> Options:
        """`confirmed` is the part whose button was pressed: its guesses now count as answers."""
        changed, values = set(self.changed_data), self.cleaned_data
        asked = {question.option for question in self.read.questions if PARTS[question.option] == confirmed}
        if "sheet" in changed:
            return Options(sheet=values["sheet"])
        given = (changed | asked) & self.parts["file"].keys()
        about_file = {name: None if values[name] == "" else values[name] for name in given}
        if "panel" in given:
            about_file["panel"] = values["panel"] == "yes"
            about_file |= {"sheet": None} if values["panel"] == "yes" and "sheet" in asked else {}
        options = Options(**self.upload.options | about_file)
        if confirmed == "rows" or changed & self.parts["rows"].keys():
            options = self._with_rows(options, confirmed="keep_rows" in asked)
        if changed & {"encoding", "header_row", "panel"}:  # What followed from the old reading goes.
            options = replace(self._without_scales(options, FACTORS), columns={}, top=None)
        if "columns" in asked or changed & self.parts["columns"].keys():
            options = replace(options, columns=self._columns())
        if confirmed == "scales" or changed & self.parts["scales"].keys():
            options = self._with_scales(options, top="top" in changed | asked)
        if moved := self._moved_factors():
            options = self._without_scales(options, moved)
        return options

    def _without_scales(self, options: Options, factors: Collection[str]) -> Options:
        """The directions are settled all together, so all of them are asked about again."""
        words = {factor: order for factor, order in options.words.items() if factor not in factors}
        self.forgets_scales |= bool(options.reverse) or words != options.words
        return replace(options, reverse=None, words=words)

    def _with_rows(self, options: Options, *, confirmed: bool) -> Options:
        """A row that was asked about, and is not left out, is a failure mode."""
        skip, keep = (_numbers(self.cleaned_data.get(name, "")) for name in ("skip_rows", "keep_rows"))
        asked = [one.row for one in self.read.questions if confirmed and one.row and one.row not in skip]
        return replace(options, skip_rows=skip, keep_rows=tuple(dict.fromkeys((*keep, *asked))))

    def _role(self, letter: str) -> str:
        return self.cleaned_data.get(f"column_{letter}", "")

    def _columns(self) -> dict[str, str]:
        letters: dict[str, list[str]] = {role: [] for role in ROLES}
        for column in self.read.columns:
            if role := self._role(column.letter):
                letters[role].append(column.letter)
        columns = {role: ",".join(chosen) for role, chosen in letters.items()}
        for role, chosen in letters.items():
            if len(chosen) > 1 and not Options(columns=columns).takes_several(role):
                message = gettext("Columns %(letters)s are all set to “%(role)s”. Only one can be.")
                raise InputError(message % {"letters": ", ".join(chosen), "role": gettext(ROLES[role])})
        return columns

    def _moved_factors(self) -> set[str]:
        """Those that keep none of their columns. Leaving out one expert of several moves none."""
        columns = self.read.columns if self.parts["columns"] else ()
        moves = {(column.role, self._role(column.letter)) for column in columns}
        return {
            factor
            for factor, role in FACTORS.items()
            if any(role in move for move in moves) and (role, role) not in moves
        }

    def _with_scales(self, options: Options, *, top: bool) -> Options:
        values = self.cleaned_data
        return replace(
            options,
            top=values.get("top") if top else options.top,
            reverse=tuple(factor for factor in FACTORS if values.get(f"worst_{factor}") == "lowest"),
            words={factor: words for factor in FACTORS if (words := _lines(values.get(f"words_{factor}")))},
        )


def _file_fields(read: Preview, options: Options) -> dict[str, forms.Field]:
    fields: dict[str, forms.Field] = {}
    dates = options.dates
    if len(read.sheets) > 1:
        sheets = [(name, name) for name in read.sheets]
        fields["sheet"] = forms.ChoiceField(label=_("Sheet"), choices=sheets, initial=read.sheet)
    if read.encoding:
        names = dict.fromkeys((*ENCODINGS, read.encoding))
        fields["encoding"] = forms.ChoiceField(
            label=_("Encoding"),
            help_text=_("Change it if letters look wrong."),
            choices=[(name, f"{SCRIPTS[name]} ({name})" if name in SCRIPTS else name) for name in names],
            initial=read.encoding,
        )
    fields["header_row"] = forms.IntegerField(
        label=_("Row of the headings"),
        help_text=_("0 if there are none."),
        min_value=0,
        max_value=LAST_ROW,
        required=False,
        initial=read.header_row,
    )
    if dates or any(column.role in ("due", "owner") for column in read.columns):
        fields["dates"] = forms.ChoiceField(
            label=_("A due date of 03/04 means"), choices=DATE_ORDERS, required=False, initial=dates
        )
    is_panel = read.layout.is_panel or is_refused_as_panel(read)
    may_be_panel = is_panel or any(one.option in ("panel", "sheet") for one in read.questions)
    if may_be_panel or options.panel is not None:
        fields["panel"] = forms.ChoiceField(
            label=_("The ratings are those of"),
            choices={"no": _("One team or expert"), "yes": _("Several experts")},
            initial="yes" if is_panel or options.panel else "no",
        )
    return fields


def is_refused_as_panel(read: Preview) -> bool:
    return any(question.option == "columns" and not question.flag for question in read.questions)


def _row_fields(options: Options) -> dict[str, forms.Field]:
    return {
        "skip_rows": RowsField(_("Rows to leave out"), options.skip_rows, _("Their numbers, such as 2, 15.")),
        "keep_rows": RowsField(_("Rows to read"), options.keep_rows, _("Failure modes that were skipped.")),
    }


def _column_fields(read: Preview) -> dict[str, forms.Field]:
    if read.layout.is_form_export:
        return {}
    roles = [("", gettext("Your own column")), *((role, gettext(name)) for role, name in ROLES.items())]
    menu = forms.Select(attrs={"class": "form-select form-select-sm"})
    return {
        f"column_{column.letter}": forms.ChoiceField(
            choices=roles, required=False, initial=column.role if column.role in ROLES else None, widget=menu
        )
        for column in read.columns
    }


def _scale_fields(scales: tuple[SheetScale, ...]) -> dict[str, forms.Field]:
    fields: dict[str, forms.Field] = {}
    if tops := {scale.top for scale in scales if not scale.words}:
        fields["top"] = forms.IntegerField(
            label=_("Ratings run from 1 to"),
            min_value=2,
            max_value=HIGHEST_TOP,
            required=False,
            initial=min(tops) if len(tops) == 1 else None,
        )
    for scale in scales:
        name = factor_name(scale.factor)
        if scale.words:
            fields[f"words_{scale.factor}"] = WordsField(
                label=name,
                help_text=_("One word a line, from the least risk to the most."),
                max_length=TERMS.most * NAME_LENGTH,
                required=False,
                initial="\n".join(" ".join(word.split()) for word in scale.words),
            )
        else:
            fields[f"worst_{scale.factor}"] = forms.ChoiceField(
                label=name,
                choices={"highest": _("The highest is worst"), "lowest": _("1 is worst")},
                initial="lowest" if scale.reverse else "highest",
            )
    return fields


def factor_name(code: str) -> str:
    return gettext(ROLES[FACTORS[code]])


class WhoseForm(Styled, forms.Form):
    def __init__(self, progress: list[Progress], *args: Any) -> None:
        super().__init__(*args)
        choices = [(each.expert.code, f"{each.expert} ({STATES[each.state]})") for each in progress]
        self.fields["expert"] = forms.ChoiceField(
            label=_("Whose answers are they?"), choices=[("", _("Choose an expert")), *choices]
        )
