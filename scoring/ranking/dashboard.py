"""What the ranking page shows, worked out once for each state of a study and then stored."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils import timezone

from scoring.analysis import Analysis
from scoring.analysis.priorities import PRIORITY_NAMES
from scoring.analysis.registry import Method
from scoring.common import palette
from scoring.common.charts import RISK_SCALE, Chart, bar_chart, chart, labelled_axis, plain
from scoring.common.tables import Column, DataTable
from scoring.comparisons import after_action, before_after
from scoring.comparisons.reassessment import lowered_before_done
from scoring.confidence.verdict import not_measured
from scoring.ranking.figures import BANDS, RiskMatrix, before_after_bars, risk_matrix, step_bars, steps_of
from scoring.ranking.risks import NO_ACTION, Risk, list_risks, rank_range, shown_rankings


def dashboard(analysis: Analysis, *, include_unfinished: bool = False) -> dict[str, Any]:
    if not analysis.rankings:
        return {"notes": analysis.notes}
    study, risks, matrix = analysis.study, list_risks(analysis), risk_matrix(analysis)
    reassessed, imported = before_after(study, include_unfinished=include_unfinished), after_action(analysis)
    return {
        "notes": analysis.notes,
        "headline": analysis.headline.method.name,
        "methods": [each.method.name for each in shown_rankings(analysis)],
        "shortlist": analysis.shortlist,
        "shortlisted": len(analysis.shortlisted),
        "factors": [{"code": factor.code, "name": factor.name} for factor in study.factors],
        "rows": risks,
        "has_priority": analysis.action_priority is not None,
        "has_agreed": bool(analysis.group.agreed.any()),
        "short_survey": bool(analysis.group.correction),
        "not_measured": [] if analysis.panel.experts else list(not_measured(analysis)),
        "groups": _groups(analysis, risks, matrix),
        "matrix": _matrix_chart(matrix),
        "steps": bar_chart(step_bars(analysis, risks)),
        "before_after": bar_chart(before_after_bars(reassessed)),
        "lowered_before_done": lowered_before_done(analysis, reassessed),
        "after_action": imported and imported.as_json(),
    }


def _groups(analysis: Analysis, risks: list[Risk], matrix: RiskMatrix) -> dict[str, tuple[str, list[str]]]:
    """What the table can be narrowed to: a name, and the rows' codes."""
    cells = {
        f"cell:{up}-{across}": (f"{matrix.up.name} {BANDS[up]}, {matrix.across.name} {BANDS[across]}", codes)
        for up, row in enumerate(matrix.cells)
        for across, codes in enumerate(row)
    }
    return {
        "severe": ("Severe", [risk.code for risk in risks if risk.severe]),
        "high": ("High action priority", [risk.code for risk in risks if risk.priority == "H"]),
        **cells,
        **steps_of(analysis),
    }


def _matrix_chart(matrix: RiskMatrix) -> Chart:
    bands, darkest = range(len(BANDS)), len(palette.RISK) - 1
    counts = [(up, across, len(matrix.cells[up][across])) for up in bands for across in bands]
    counts = [cell for cell in reversed(counts) if cell[2]]
    trace = {
        "type": "heatmap",
        "z": [[matrix.level(up, across) for across in bands] for up in bands],
        "customdata": [[f"cell:{up}-{across}" for across in bands] for up in bands],
        "colorscale": RISK_SCALE,
        "zmin": 0,
        "zmax": darkest,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "hoverinfo": "none",
    }
    labels = [
        {"x": across, "y": up, "text": f"<b>{count:,}</b>", "showarrow": False}
        | {"font": {"size": 17, "color": "#fff" if matrix.level(up, across) == darkest else "#000"}}
        for up, across, count in counts
    ]
    layout = {
        "xaxis": labelled_axis(list(BANDS), plain(matrix.across.name, 30)),
        "yaxis": labelled_axis(list(BANDS), plain(matrix.up.name, 30)),
        "annotations": labels,
    }
    columns = [Column(matrix.up.name), Column(matrix.across.name), Column("Rows", 0)]
    table = DataTable("Risk matrix", columns, [(BANDS[up], BANDS[at], count) for up, at, count in counts])
    return chart(matrix.title, matrix.note, [trace], layout, table)


def shown_risk(
    risk: Risk, *, methods: Sequence[Method], intervals: Mapping[str, list], shortlist: int
) -> dict[str, Any]:
    return risk._asdict() | {
        "ratings": list(zip(risk.ratings, risk.agreed, strict=True)),
        "scores": [
            (each.title, each.column.show(at)) for each, at in zip(methods, risk.scores, strict=False)
        ],
        "priority_name": PRIORITY_NAMES.get(risk.priority),
        "interval": rank_range(*intervals[risk.code][:2]) if risk.code in intervals else "",
        "shortlisted": bool(risk.rank and risk.rank <= shortlist),
        "needs_action": risk.actions == NO_ACTION,
        "overdue": risk.is_overdue(timezone.localdate()),
    }
