"""The files that can be made of a study."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from scoring.analysis import Analysis
from scoring.reports import (
    ReportOptions,
    answers_csv,
    calculation_xlsx,
    pdf_brief,
    pdf_report,
    ranking_csv,
    xlsx_report,
)
from surveys.common.access import MemberRequest
from surveys.models import Response, Study

# Up to these sizes a file takes a second or two, and nobody needs a progress page.
MOST_MODES_AT_ONCE = 100
MOST_MODES_BY_RESPONSES_AT_ONCE = 2_000


@dataclass(frozen=True)
class FileKind:
    label: Any
    contents: Any
    write: Callable[[Analysis, ReportOptions], bytes]
    names_experts: bool = True
    quick: bool = False  # Whether it comes at once, however large the study.
    issued: bool = True  # Whether a revision keeps it.
    offered: bool = True  # Whether the Reports page lists it.


_CALCULATION = FileKind(
    _("Calculation as XLSX"),
    _("Every table between the answers and the ranking, at full length."),
    calculation_xlsx,
    names_experts=False,
    issued=False,
)
FILES = {
    "brief.pdf": FileKind(
        _("Brief"),
        _("For management: what to fix first, how sure, and what is overdue. Two pages at most."),
        pdf_brief,
    ),
    "report.pdf": FileKind(
        _("PDF report"), _("The whole report, with the actions and the method."), pdf_report
    ),
    "report.xlsx": FileKind(
        _("XLSX workbook"), _("The worksheet, results, answers and actions."), xlsx_report
    ),
    "ranking.csv": FileKind(
        _("Ranking as CSV"),
        _("One row for each failure mode."),
        lambda analysis, options: ranking_csv(analysis),
        names_experts=False,
        quick=True,
    ),
    "answers.csv": FileKind(
        _("Answers as CSV"), _("Every expert's ratings, as they gave them."), answers_csv
    ),
    "calculation.xlsx": _CALCULATION,
    "working.xlsx": replace(_CALCULATION, offered=False),  # Its name in release 1.0.
}
ISSUED_FILES = {name: kind for name, kind in FILES.items() if kind.issued}


def is_large(study: Study, *, files: int = 1) -> bool:
    """Whether making this many files of it is work for the background."""
    modes, responses = study.failure_modes.count(), Response.objects.filter(round__study=study).count()
    return modes > MOST_MODES_AT_ONCE or modes * responses * files > MOST_MODES_BY_RESPONSES_AT_ONCE


def wants_names(request: MemberRequest, name: str) -> bool:
    may_see = request.membership.facilitates and FILES[name].names_experts
    return may_see and request.GET.get("experts") != "codes"


def file_ending(name: str, *, named: bool) -> str:
    """So that the edition that may be passed on can be told from the other."""
    return f"-{name}" if named or not FILES[name].names_experts else f"-by-code-{name}"
