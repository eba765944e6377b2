"""Who answered, and how much each expert and each factor counts."""

import numpy as np

from scoring.analysis import Analysis
from scoring.calculation import choices
from scoring.calculation.pairwise import verdict
from scoring.calculation.weights import source_of_factor_weights
from scoring.common.tables import Cell, Column, DataTable, text_columns
from scoring.common.wording import percentage
from scoring.reports.options import ReportOptions
from surveys.domain.rows import rated_rows
from surveys.domain.snapshot import Response


def panel_table(analysis: Analysis, options: ReportOptions) -> DataTable:
    study, panel = analysis.study, analysis.panel
    weights = dict(zip(panel.codes, panel.weights.tolist(), strict=True))
    responses = {code: panel.counted.responses[code] for code in panel.counted.answered}
    compared = analysis.group.factor_weights.by_expert
    active = [not mode.retired for mode in study.failure_modes]
    cells = (rated_rows(study) * len(study.factors) + np.arange(len(study.factors)))[active]
    rows = []
    for expert in study.experts:
        response, comparison = responses.get(expert.code), compared.get(expert.code)
        row: list[Cell] = [expert.code, expert.name] if options.names else [expert.code]
        given = np.maximum(response.ratings, panel.counted.behind_agreed[expert.code]) if response else None
        # A shared cell counts once, however many rows take it.
        row += [weights.get(expert.code), 0 if given is None else len(set(cells[given[active] >= 0]))]
        if compared:
            row += [comparison.consistency.ratio, verdict(comparison)] if comparison else [None, None]
        rows.append([*row, _standing(response, counted=expert.code in weights)])
    columns = [
        *(text_columns("Expert", "Name") if options.names else text_columns("Expert")),
        *(Column("Weight", 3), Column("Ratings given", 0)),
        *([Column("Consistency ratio", 3), Column("Factor comparisons")] if compared else []),
        Column("Response"),
    ]
    return DataTable("Panel", columns, rows, choices.EXPERT_WEIGHTS[study.settings.expert_weights])


def _standing(response: Response | None, *, counted: bool) -> str:
    if response is None:
        return "None submitted"
    if not counted:
        return "Left out: weight 0"
    state = "Submitted" if response.submitted else "Unfinished"
    return f"{state}, entered by the facilitator" if response.entered_by_facilitator else state


def factors_table(analysis: Analysis) -> DataTable:
    study, weights = analysis.study, analysis.group.factor_weights
    note = choices.FACTOR_WEIGHTS[source_of_factor_weights(analysis)]
    if weights.group and weights.group.consistency.ratio is not None:
        note += f" The group's consistency ratio is {weights.group.consistency.ratio:.3f}."
    if weights.consensus is not None:
        note += f" The experts' consensus on the weights is {percentage(weights.consensus)}."
    rows = [
        [factor.code, factor.name, factor.scale, weight]
        for factor, weight in zip(study.factors, weights.crisp.tolist(), strict=True)
    ]
    return DataTable("Factors", [*text_columns("Code", "Factor", "Scale"), Column("Weight", 3)], rows, note)
