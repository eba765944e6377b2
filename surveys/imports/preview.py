"""What the preview page says about a worksheet."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from django.forms import BoundField
from django.http import HttpRequest
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from surveys.common.listing import Listing, list_rows
from surveys.domain.snapshot import FailureMode
from surveys.imports.forms import PARTS, PreviewForm, factor_name, is_refused_as_panel
from surveys.imports.uploads import without_flags
from surveys.worksheets import Preview
from surveys.worksheets.findings import Remark
from surveys.worksheets.scales import USUAL_TOP, SheetScale

ROWS_SHOWN = 20


@dataclass(frozen=True)
class Part:
    """A fold of the form."""

    name: str
    title: str
    summary: str
    fields: list[BoundField]
    questions: list[str]

    @property
    def needs_attention(self) -> bool:
        """Also while it holds a change that was refused."""
        return bool(self.questions) or any(
            field.errors or (field.form.is_bound and field.name in field.form.changed_data)
            for field in self.fields
        )


class Row(NamedTuple):
    number: int
    mode: FailureMode
    ratings: dict[str, str]  # As typed, by the factor's name.
    rpn: float | None
    doubtful: bool

    @property
    def place(self) -> str:
        return " › ".join(filter(None, (*self.mode.structure, self.mode.step)))

    @property
    def more(self) -> list[tuple[str, str]]:
        """The texts that have no column in the preview's table."""
        mode = self.mode
        known = {
            _("Function"): mode.function,
            _("Requirement"): mode.requirement,
            _("Class"): mode.special_class,
        }
        return [(heading, text) for heading, text in (*known.items(), *mode.extra.items()) if text]


def preview_context(request: HttpRequest, form: PreviewForm) -> dict[str, Any]:
    read = form.read
    doubtful = {remark.row for remark in read.remarks if remark.kind == "doubtful"}
    return {
        "form": form,
        "read": read,
        "refusal": without_flags(read.refusal),
        "is_refused_as_panel": is_refused_as_panel(read),
        "parts": _parts(form),
        "columns": [
            (column, form[name]) for column, name in zip(read.columns, form.parts["columns"], strict=False)
        ],
        "notes": [without_flags(note) for note in read.notes],
        "factors": [factor_name(scale.factor) for scale in read.scales],
        "ranked": sum(row.rpn is not None for row in read.rows),
        "has_rpn": not read.layout.is_panel,  # A panel's depends on the method that pools its answers.
        "doubtful": len(doubtful),
        "skipped": len({remark.row for remark in read.remarks if remark.kind == "skipped"}),
        "usual_scales": all(scale == SheetScale(scale.factor, USUAL_TOP) for scale in read.scales),
        "has_fractions": any(
            (term.rank or 0) % 1
            for scale in (read.study.scales if read.study else ())
            for term in scale.terms
        ),
        "has_more": any(
            mode.function or mode.requirement or mode.special_class or mode.extra
            for mode in (read.study.failure_modes if read.study else ())
        ),
        "header": read.study.header.items() if read.study else (),
        "remarks": _remarks(request, read),
        "rows": _rows(request, read, doubtful),
    }


def _parts(form: PreviewForm) -> list[Part]:
    read = form.read
    own = [column.name for column in read.columns if not column.role and column.examples]
    columns = ngettext("%(count)d column", "%(count)d columns", len(read.columns)) % {
        "count": len(read.columns)
    }
    if own:
        columns += _("; kept as your own: %(names)s") % {"names": Truncator(", ".join(own)).chars(120)}
    headings = {
        "file": (_("Sheet and headings"), _file_summary(read)),
        "columns": (_("Columns"), columns),
        "rows": (_("Rows"), _("leave one out, or read one that was skipped")),
        "scales": (_("Scales"), _scales_summary(read.scales)),
    }
    return [
        Part(
            name,
            *headings[name],
            [form[field] for field in fields],
            [without_flags(question.text) for question in read.questions if PARTS[question.option] == name],
        )
        for name, fields in form.parts.items()
        if fields
    ]


def _file_summary(read: Preview) -> str:
    header = _("headings in row %(row)d") % {"row": read.header_row} if read.header_row else _("no headings")
    return f"{read.encoding or read.sheet.strip()}, {header}"


def _scales_summary(scales: tuple[SheetScale, ...]) -> str:
    factors: dict[str, list[str]] = {}
    for scale in scales:
        if scale.words:
            ends = _("from “%(best)s” to “%(worst)s”, the worst")
            ends %= {"best": scale.words[0], "worst": scale.words[-1]}
        else:
            ends = _("1-%(top)d, %(worst)d is worst")
            ends %= {"top": scale.top, "worst": 1 if scale.reverse else scale.top}
        factors.setdefault(ends, []).append(factor_name(scale.factor))
    return "; ".join(f"{', '.join(names)}: {ends}" for ends, names in factors.items())


def _remarks(request: HttpRequest, read: Preview) -> Listing[Remark]:
    remarks = [Remark(remark.row, remark.kind, without_flags(remark.cause)) for remark in read.remarks]
    return list_rows(
        request,
        sorted(remarks, key=lambda remark: remark.kind == "skipped"),
        search=str,
        sorts={"row": lambda remark: remark.row, "cause": lambda remark: remark.cause},
        size=ROWS_SHOWN,
        name="remarks",
    )


def _rows(request: HttpRequest, read: Preview, doubtful: set[int]) -> Listing[Row]:
    modes = {mode.code: mode for mode in read.study.failure_modes} if read.study else {}
    names = {scale.factor: factor_name(scale.factor) for scale in read.scales}
    rows = [
        Row(
            row.number,
            modes[row.code],
            {name: row.ratings[factor] for factor, name in names.items()},
            row.rpn,
            row.number in doubtful,
        )
        for row in read.rows
    ]
    return list_rows(
        request,
        rows,
        search=lambda row: f"{row.number} {row.mode.step} {row.mode.name} {row.mode.effect} {row.mode.cause}",
        sorts={
            "row": lambda row: row.number,
            "name": lambda row: row.mode.name,
            "rpn": lambda row: row.rpn or 0,
        },
        size=ROWS_SHOWN,
        name="rows",
    )
