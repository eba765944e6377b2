"""From each expert's words to the group's rating."""

from collections.abc import Callable, Container, Iterator

import numpy as np

from scoring.analysis import Analysis
from scoring.calculation.labels import Labeller
from scoring.calculation.sections import Section, number_columns
from scoring.common.tables import Cell, Column, DataTable, LazyRows, text_columns
from scoring.methods import Table
from scoring.methods.scored import CELL, CORNERS, PAIR
from surveys.domain.answers import standing_agreements
from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER, positions

MISSING = {CANNOT_JUDGE: "Cannot judge", NO_ANSWER: "No answer"}


def answers_section(analysis: Analysis, labeller: Labeller) -> Section:
    group = analysis.group
    readings = number_columns(["Rank", *CORNERS, *PAIR])

    def answer(mode: int, factor: int, expert: int) -> list[Cell]:
        term = int(group.choices[expert, mode, factor])
        if term < 0:
            return [MISSING[term], *[None] * len(readings)]
        scale = group.scales[factor]
        numbers = [
            scale.ranks[term].item(),
            *scale.fuzzy[term].tolist(),
            *scale.intuitionistic[term].tolist(),
        ]
        return [scale.scale.terms[term].label + " (agreed)" * bool(group.agreed[mode, factor]), *numbers]

    agreed = agreed_table(analysis, {group.modes[mode].code for mode in labeller.modes})
    return Section(
        "What each expert said",
        "Each answer is read three ways: as a rank, as a fuzzy number (a, b, c, d) and as a pair (μ, ν).",
        [_by_rating("Answers and their readings", labeller, [Column("Answer"), *readings], answer)]
        + [agreed] * bool(agreed.rows),
    )


def agreed_table(analysis: Analysis, codes: Container[str]) -> DataTable:
    """The agreed ratings that stand in these failure modes."""
    study, counted = analysis.study, analysis.panel.counted
    rows, columns = positions(study.failure_modes), positions(study.factors)
    lines: list[list[Cell]] = []
    for code, cells in standing_agreements(study, counted).items():
        for factor, agreed in cells.items() if code in codes else ():
            at = rows[code], columns[factor]
            labels = analysis.group.scales[at[1]].scale.labels
            given = {expert: counted.behind_agreed[expert].item(at) for expert in analysis.panel.codes}
            answers = ", ".join(f"{expert}: {labels[term]}" for expert, term in given.items() if term >= 0)
            name, number = study.factors[at[1]].name, counted.agreed_in.item(at)
            lines.append([code, name, agreed.label, agreed.reason, number, answers])
    headings = [
        *text_columns("Code", "Factor", "Agreed", "Reason"),
        Column("Round", 0),
        Column("It replaced"),
    ]
    return DataTable("Agreed ratings", headings, lines, "An agreed rating counts as every expert's answer.")


def shares_section(analysis: Analysis, labeller: Labeller) -> Section:
    settings = analysis.study.settings
    if settings.aggregation != "similarity":
        sentence = "Each expert's share of a rating is their weight among those who gave one."
        return Section("Shares", sentence, [_shares(analysis, labeller, with_agreement=False)])
    return Section(
        "Similarity, agreement and shares",
        "An answer counts for more when its expert weighs more, and when it is close to the others'. "
        f"Share = β × weight + (1 − β) × relative agreement, with β = {settings.beta:g}.",
        [*_similarities(analysis, labeller), _shares(analysis, labeller, with_agreement=True)],
    )


def group_section(analysis: Analysis, labeller: Labeller) -> Section:
    group = analysis.group
    scores = np.stack([group.mean_ranks, group.factor_scores], axis=-1)
    return Section(
        "The group's rating",
        "The experts' answers, each under its share, make one rating of each factor."
        + " The survey was short, so that rating is then corrected for leniency." * bool(group.correction),
        [
            *_correction(analysis, labeller),
            labeller.table(
                Table("The group's fuzzy number", CELL, group.fuzzy, CORNERS),
                "The sum of share × fuzzy number, corner by corner.",
            ),
            labeller.table(
                Table("The group's intuitionistic pair", CELL, group.intuitionistic, PAIR),
                "μ = 1 − Π(1 − μ)^weight and ν = Π ν^weight, over the experts who answered.",
            ),
            labeller.table(
                Table("Mean ranks and factor scores", CELL, scores, ("Weighted mean rank", "Factor score")),
                f"Factor score = 10 × the group's fuzzy number, defuzzified by “{group.defuzzification}”.",
            ),
        ],
    )


def leniency_sections(analysis: Analysis) -> Iterator[Section]:
    if correction := analysis.group.correction:
        table = Labeller(analysis).table(
            Table("Each expert's leniency", ("expert", "factor"), correction.leniency * _points(analysis)),
            "How much lower than the panel they rate the same rows, in points of the factor score. "
            "Below 0 is harsher. It is shrunk towards 0 where few of their rows have another opinion.",
        )
        sentence = "In a short survey the experts rate different rows, so a lenient one would lower theirs."
        yield Section("Leniency", f"{sentence} The ratings are corrected for that.", [table])


def _points(analysis: Analysis) -> list[float]:
    """By factor: the length of its scale, in points of the factor score."""
    return [10 * scale.length for scale in analysis.group.scales]


def _correction(analysis: Analysis, labeller: Labeller) -> Iterator[DataTable]:
    group = analysis.group
    if group.correction is None:
        return
    cells = zip(group.aggregates, group.scales, strict=True)
    given = np.stack([cell.term_weights @ scale.ranks for cell, scale in cells], axis=1)
    values = np.stack([group.correction.shifts * _points(analysis), given, group.mean_ranks], axis=-1)
    yield labeller.table(
        Table("Correction for leniency", CELL, values, ("Correction", "Mean rank before", "Mean rank after")),
        "The correction is the weighted mean leniency of those who rated the cell, in points of the factor "
        "score. Each reading below has been moved along the scale by this much, but not past its ends. "
        "A rating that is agreed, or given after an action, is not corrected.",
    )


def _similarities(analysis: Analysis, labeller: Labeller) -> Iterator[DataTable]:
    """By term, as the method works: two experts are as similar as the terms that they chose."""
    group = analysis.group
    for factor, scale, cells in zip(analysis.study.factors, group.scales, group.aggregates, strict=True):
        chosen = np.flatnonzero(cells.counts[labeller.modes].any(axis=0)).tolist()
        labels = [scale.scale.terms[term].label for term in chosen]
        similarity = cells.similarity[np.ix_(chosen, chosen)].tolist()
        yield DataTable(
            f"Similarity of the answers: {factor.name}",
            [Column("Answer"), *number_columns(labels)],
            [[label, *row] for label, row in zip(labels, similarity, strict=True)],
            "1 − the mean difference between the four corners of two answers.",
        )


def _shares(analysis: Analysis, labeller: Labeller, *, with_agreement: bool) -> DataTable:
    group = analysis.group
    agreement = ["Average agreement", "Relative agreement"] if with_agreement else []
    columns = number_columns(["Weight", *agreement, "Share"])

    def share(mode: int, factor: int, expert: int) -> list[Cell]:
        cells, term = group.aggregates[factor], group.choices[expert, mode, factor]
        if term < 0:
            return [None] * len(columns)
        agreed = [cells.agreement[mode, term], cells.relative_agreement[mode, term]] if agreement else []
        return [float(value) for value in (cells.weights[expert, mode], *agreed, cells.shares[expert, mode])]

    note = "Weights sum to 1 over the experts who answered."
    if with_agreement:
        note += (
            " Average agreement is the mean similarity to the other experts' answers;"
            " relative agreement is its part of their total."
        )
    return _by_rating("Each expert's share", labeller, columns, share, note)


def _by_rating(
    title: str,
    labeller: Labeller,
    columns: list[Column],
    cells: Callable[[int, int, int], list[Cell]],
    note: str = "",
) -> DataTable:
    factors, experts = labeller.labels["factor"], labeller.labels["expert"]

    def row(number: int) -> list[Cell]:
        cell, expert = divmod(number, len(experts))
        place, factor = divmod(cell, len(factors))
        mode = labeller.modes[place]
        return [*labeller.code(mode), factors[factor], experts[expert], *cells(mode, factor, expert)]

    rows = LazyRows(len(labeller.modes) * len(factors) * len(experts), row)
    return DataTable(title, [*labeller.code_column, *text_columns("Factor", "Expert"), *columns], rows, note)
