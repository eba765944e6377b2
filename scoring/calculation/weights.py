"""The calculation of what every failure mode shares: the scales, and the experts' and factors' weights."""

from collections.abc import Iterator

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.scales import ScaleReadings, read_scale
from scoring.calculation import choices
from scoring.calculation.aggregation import leniency_sections
from scoring.calculation.pairwise import comparison_tables
from scoring.calculation.sections import DECIMALS, Section, number_columns
from scoring.common.bars import MOST_BARS, Bars, plain_rows
from scoring.common.tables import Cell, Column, DataTable, text_columns
from scoring.common.wording import listed
from scoring.methods.arrays import RELATIVE_NOISE
from scoring.methods.scored import CORNERS, PAIR
from surveys.domain.shipped_scales import USUAL_IMPORTANCE, find_scale


def weights_calculation(analysis: Analysis) -> list[Section]:
    return [
        scales_section(analysis),
        _expert_weights(analysis),
        _factor_weights(analysis),
        *leniency_sections(analysis),
    ]


def weight_bars(analysis: Analysis) -> Iterator[Bars]:
    """Only of weights that differ."""
    factors = [factor.name for factor in analysis.study.factors]
    for noun, labels, weights in (
        ("factor", factors, analysis.group.factor_weights.crisp),
        ("expert", analysis.panel.codes, analysis.panel.weights),
    ):
        if labels and np.ptp(weights) > RELATIVE_NOISE:
            rows = plain_rows(labels, weights.tolist(), Column("Weight", 3))
            note = "The weights add up to 1."
            if rows[MOST_BARS:]:
                rows = sorted(rows, key=lambda row: -row.bars[0].length)[:MOST_BARS]
                note += f" These are the largest {MOST_BARS} of {len(labels)}."
            yield Bars(f"How much each {noun} counts", note, rows)


def scales_section(analysis: Analysis) -> Section:
    study = analysis.study
    uses: dict[str, list[str]] = {}
    for factor in study.factors:
        uses.setdefault(factor.scale, []).append(factor.name)
    if study.settings.factor_weights == "importance":
        uses.setdefault(study.settings.importance_scale, []).append("the factors' importance")
    return Section(
        "Scales",
        "Every term has three readings: a rank, a fuzzy number on 0 to 1, and an intuitionistic pair. "
        "Those that a scale does not give are derived from those that it does.",
        [scale_table(read_scale(find_scale(study.scales, name)), used) for name, used in uses.items()],
    )


def scale_table(readings: ScaleReadings, uses: list[str]) -> DataTable:
    rows = [
        [
            term.label,
            readings.ranks[row].item(),
            *readings.fuzzy[row].tolist(),
            *readings.intuitionistic[row].tolist(),
            ", ".join(readings.derived[row]) or "none",
        ]
        for row, term in enumerate(readings.scale.terms)
    ]
    columns = [Column("Term"), Column("Rank", 2), *number_columns([*CORNERS, *PAIR], 3), Column("Derived")]
    if any(term.description for term in readings.scale.terms):
        columns.insert(1, Column("Description"))
        for cells, term in zip(rows, readings.scale.terms, strict=True):
            cells.insert(1, term.description)
    return DataTable(
        f"Scale: {readings.scale.name}", columns, rows, f"Used for {listed(uses)}." if uses else ""
    )


def _expert_weights(analysis: Analysis) -> Section:
    panel, settings = analysis.panel, analysis.study.settings
    tables = []
    if panel.comparisons:
        tables += comparison_tables("Traits", panel.comparisons[:1])
        tables += comparison_tables("Experts", panel.comparisons[1:])
    columns, inputs = _expert_inputs(analysis)
    weights = zip(panel.codes, inputs, panel.raw_weights.tolist(), panel.weights.tolist(), strict=True)
    tables.append(
        DataTable(
            "Expert weights",
            [Column("Expert"), *columns, *number_columns(["Before normalising", "Weight"])],
            [[code, *given, raw, weight] for code, given, raw, weight in weights],
            "Normalised to sum to 1 over the experts whose answers count.",
        )
    )
    method = [choices.AHP[settings.ahp]] if panel.comparisons else []
    sentence = " ".join([choices.EXPERT_WEIGHTS[settings.expert_weights], *method, *panel.notes])
    return Section("Expert weights", sentence, tables)


def _expert_inputs(analysis: Analysis) -> tuple[list[Column], list[list[Cell]]]:
    experts, source = analysis.panel.experts, analysis.study.settings.expert_weights
    if source == "importance":
        return text_columns("Importance"), [[expert.importance or USUAL_IMPORTANCE] for expert in experts]
    traits = list(dict.fromkeys(trait for expert in experts for trait in expert.traits if source == "traits"))
    return number_columns(traits, 1), [[expert.traits.get(trait) for trait in traits] for expert in experts]


def source_of_factor_weights(analysis: Analysis) -> str:
    """Whatever the setting asks for, factors count equally until someone has weighed them."""
    weights = analysis.group.factor_weights
    is_equal = not weights.group and weights.fuzzy is None and len(set(weights.crisp.tolist())) == 1
    return "equal" if is_equal else analysis.study.settings.factor_weights


def _factor_weights(analysis: Analysis) -> Section:
    weights, settings = analysis.group.factor_weights, analysis.study.settings
    sentences = [choices.FACTOR_WEIGHTS[source_of_factor_weights(analysis)]]
    tables = []
    if weights.group:
        sentences += [choices.COMPARISON_MEAN[settings.comparison_mean], choices.AHP[settings.ahp]]
        tables += comparison_tables("Factors", [*weights.by_expert.values(), weights.group])
    if weights.consensus is not None:
        note = "1 when all experts give the same weights, 0 when each favours another factor 9 to 1."
        columns = [Column("Experts", 0), Column("Consensus", DECIMALS)]
        tables.append(DataTable("Consensus", columns, [[len(weights.by_expert), weights.consensus]], note))
    if settings.factor_weights == "importance":
        tables.append(_importance_answers(analysis))
    tables.append(_factor_weight_table(analysis))
    return Section("Factor weights", " ".join([*sentences, *weights.notes]), tables)


def _importance_answers(analysis: Analysis) -> DataTable:
    factors = analysis.study.factors
    rows = [
        [response.expert, *(response.factor_importance.get(factor.code) for factor in factors)]
        for response in analysis.panel.responses
    ]
    return DataTable("Importance in words", text_columns("Expert", *(each.name for each in factors)), rows)


def _factor_weight_table(analysis: Analysis) -> DataTable:
    weights, study = analysis.group.factor_weights, analysis.study
    values: dict[str, list[float]] = {}
    if study.settings.factor_weights == "given":
        values["Given"] = [1.0 if factor.weight is None else factor.weight for factor in study.factors]
    for headings, array in ((CORNERS, weights.fuzzy), (PAIR, weights.intuitionistic)):
        if array is not None:
            values |= dict(zip(headings, array.T.tolist(), strict=True))
    values["Weight"] = weights.crisp.tolist()
    rows: list[list[Cell]] = [
        [factor.code, factor.name, *(column[row] for column in values.values())]
        for row, factor in enumerate(study.factors)
    ]
    return DataTable("Factor weights", [*text_columns("Code", "Factor"), *number_columns(values)], rows)
