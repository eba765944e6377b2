"""From pairwise comparisons to weights: matrices, geometric means, λmax and the ratio."""

from collections.abc import Iterator, Sequence

from scoring.analysis.comparisons import Comparison
from scoring.calculation.sections import DECIMALS, number_columns
from scoring.common.tables import Cell, Column, DataTable, text_columns
from scoring.methods.consistency import ACCEPTABLE_RATIO, RANDOM_INDEX, advice
from scoring.methods.scored import CORNERS


def comparison_tables(subject: str, comparisons: Sequence[Comparison]) -> list[DataTable]:
    """Comparisons of one kind share their tables, so that 200 experts do not make 600 of them."""
    by_items: dict[tuple[str, ...], list[Comparison]] = {}
    for comparison in comparisons:
        by_items.setdefault(comparison.items, []).append(comparison)
    return [
        _fuzzy_matrices(subject, comparisons),
        *(_crisp_matrices(subject, alike) for alike in by_items.values()),
        _steps(subject, comparisons),
        consistency_table(subject, comparisons),
    ]


def consistency_table(subject: str, comparisons: Sequence[Comparison]) -> DataTable:
    return DataTable(
        f"{subject}: consistency",
        [
            Column("Comparison"),
            Column("Items", 0),
            Column("λmax", DECIMALS),
            Column("Random index", 2),
            Column("Consistency ratio", DECIMALS),
            *text_columns("Verdict", "Advice"),
        ],
        [
            [
                each.title,
                len(each.items),
                each.consistency.lambda_max,
                RANDOM_INDEX.get(len(each.items)),
                each.consistency.ratio,
                verdict(each),
                _advice(each),
            ]
            for each in comparisons
        ],
        "Ratio = (λmax − n) / ((n − 1) × random index), with Saaty's random index. "
        f"Above {ACCEPTABLE_RATIO:.2f} is flagged, and still used.",
    )


def verdict(comparison: Comparison) -> str:
    if comparison.consistency.ratio is None:
        return f"No ratio for more than {max(RANDOM_INDEX)} items"
    words = "Partly contradictory" if comparison.consistency.flagged else "Consistent"
    return f"{words} (approximate)" if comparison.approximate else words


def _advice(comparison: Comparison) -> str:
    if not comparison.consistency.flagged:
        return ""
    crisp, items = comparison.ahp.crisp, comparison.items
    worst = advice(crisp, comparison.ahp.weights, ~comparison.matrix.filled)
    if worst is None:
        return "The three judgments do not fit together, and no one of them is more to blame than another."
    return (
        f"{items[worst.first]} against {items[worst.second]} fits worst: it was judged "
        f"{crisp[worst.first, worst.second]:.2f}, and the weights suggest {worst.suggested:.2f}."
    )


def _fuzzy_matrices(subject: str, comparisons: Sequence[Comparison]) -> DataTable:
    rows = [
        [
            each.title,
            first,
            second,
            *each.matrix.fuzzy[row, column].tolist(),
            "Filled in" if each.matrix.filled[row, column] else "Judged",
        ]
        for each in comparisons
        for row, first in enumerate(each.items)
        for column, second in enumerate(each.items)
        if row != column
    ]
    columns = [*text_columns("Comparison", "Item", "Against"), *number_columns(CORNERS), Column("Source")]
    note = "How many times more the item matters than the other. The diagonal is (1, 1, 1, 1)."
    return DataTable(f"{subject}: fuzzy matrix", columns, rows, note)


def _crisp_matrices(subject: str, comparisons: Sequence[Comparison]) -> DataTable:
    rows = [
        [each.title, item, *ratios]
        for each in comparisons
        for item, ratios in zip(each.items, each.ahp.crisp.tolist(), strict=True)
    ]
    columns = [*text_columns("Comparison", "Item"), *number_columns(comparisons[0].items)]
    return DataTable(f"{subject}: crisp matrix", columns, rows, "Each cell is √(bc) of its fuzzy number.")


def _steps(subject: str, comparisons: Sequence[Comparison]) -> DataTable:
    headings = [
        heading
        for title, values in comparisons[0].ahp.steps.items()
        for heading in ([title] if values.ndim == 1 else [f"{title} {corner}" for corner in CORNERS])
    ]
    return DataTable(
        f"{subject}: weights",
        [*text_columns("Comparison", "Item"), *number_columns([*headings, "Weight"])],
        [row for each in comparisons for row in _step_rows(each)],
        "The last step divides by the sum, so that the weights add up to 1.",
    )


def _step_rows(comparison: Comparison) -> Iterator[list[Cell]]:
    for row, (item, weight) in enumerate(comparison.weights.items()):
        steps = [value for values in comparison.ahp.steps.values() for value in values[row].ravel().tolist()]
        yield [comparison.title, item, *steps, weight]
