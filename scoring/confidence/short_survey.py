"""Which rows to ask an expert next. It runs while people answer, so it makes no draws."""

from collections import defaultdict

import numpy as np

from scoring.analysis.leniency import fit_factors, step_numbers
from scoring.analysis.pipeline import shortlist_length
from scoring.analysis.priorities import severe_by_one
from scoring.analysis.scales import factor_scales
from scoring.methods.arrays import ABSOLUTE_NOISE, Booleans, Floats, Integers, divide
from surveys.domain.answers import count_answers
from surveys.domain.rows import rated_rows
from surveys.domain.snapshot import NO_ANSWER, Expert, Ratings, Snapshot, blank_ratings

ROWS_TOGETHER = 8  # So many rows of about equal worth may change places, to keep each step's rows together.


def worth_asking(study: Snapshot, expert: str) -> list[str]:
    """The codes of the rows that this expert may be asked and has not answered, the most useful first.

    First come rows that nobody has rated, then those where only one person has said that the severity is
    9 or 10, then those whose place on the shortlist is most in doubt. Unfinished responses count.
    """
    asked = next((each for each in study.experts if each.code == expert), None)
    if asked is None:
        raise ValueError(f"The study has no expert with the code “{expert}”.")
    counted = count_answers(study, include_unfinished=True)
    agreed, blank = counted.agreed, blank_ratings(*counted.agreed.shape)
    own = counted.responses[expert].ratings if expert in counted.responses else blank
    to_ask = _cells_of(study, asked) & (own == NO_ANSWER) & (counted.agreed_in < _last_full_survey(study))
    if not to_ask.any():
        return []
    answers = np.array([response.ratings for response in counted.panel] or [blank])
    unrated = (to_ask & (answers < 0).all(axis=0)).any(axis=1)
    severe = (to_ask & severe_by_one(study, answers)).any(axis=1) & ~unrated
    others = np.flatnonzero(to_ask.any(axis=1) & ~unrated & ~severe)
    worth = _worth(study, answers, agreed)[others].round(9)
    steps = step_numbers(study)
    turns = _own_part_first(study, asked, steps)
    rows = [
        *turns[unrated[turns]],
        *turns[severe[turns]],
        *_steps_together(others[np.argsort(-worth, kind="stable")], steps),
    ]
    return [study.failure_modes[row].code for row in rows]


def _last_full_survey(study: Snapshot) -> int:
    """Its number. It asks again what was agreed before it: that is the reason to survey an old FMEA."""
    rounds = enumerate(study.rounds, start=1)
    return max((number for number, each in rounds if each.is_survey and each.kind.asks_everything), default=1)


def _cells_of(study: Snapshot, expert: Expert) -> Booleans:
    """(failure mode, factor). A shared cell is asked in the row that it names, if they may be asked that."""
    steps = None if expert.steps is None else set(expert.steps)
    theirs = np.array(
        [not mode.retired and (steps is None or mode.step in steps) for mode in study.failure_modes],
        dtype=bool,
    )
    sources = rated_rows(study)
    return theirs[:, None] & ((sources == np.arange(len(sources))[:, None]) | ~theirs[sources])


def _own_part_first(study: Snapshot, expert: Expert, steps: Integers) -> Integers:
    """Rows are divided among the experts who may rate them, so that those who start at once cover them all.

    After their own part an expert takes the next one's, from its far end, and so on.
    """
    by_weight = study.settings.expert_weights == "given"
    panel = [each for each in study.experts if each is expert or not (by_weight and each.weight == 0)]
    areas = [(each.code, None if each.steps is None else set(each.steps)) for each in panel]
    raters_of = {
        step: tuple(code for code, area in areas if area is None or step in area)
        for step in {mode.step for mode in study.failure_modes}
    }
    rows_of = defaultdict(list)
    for row in np.argsort(steps, kind="stable").tolist():
        if not (mode := study.failure_modes[row]).retired:
            rows_of[raters_of[mode.step]].append(row)
    parts = []
    for raters, rows in rows_of.items():
        if expert.code in raters:
            for owner, part in enumerate(np.array_split(rows, len(raters))):
                turn = (owner - raters.index(expert.code)) % len(raters)
                parts.append((turn, len(raters), part[::-1] if turn else part))
    return np.concatenate([part for *_, part in sorted(parts, key=lambda each: each[:2])])


def _worth(study: Snapshot, answers: Ratings, agreed: Ratings) -> Floats:
    """(failure mode,): the logarithm of what one more opinion is expected to gain for the shortlist.

    That grows with how far the opinion could move the row's score, the product of its ratings,
    and with how near that score lies to the shortlist's edge.
    """
    means, variances, gains = _estimates(study, answers, agreed)
    scores = means.prod(axis=0)
    squares = np.square(means)
    doubt = (squares + variances).prod(axis=0) - np.square(scores) + ABSOLUTE_NOISE
    gain = (squares + gains).prod(axis=0) - np.square(scores) + ABSOLUTE_NOISE
    ranked = np.sort(scores[[not mode.retired for mode in study.failure_modes]])[::-1]
    shortlist = shortlist_length(study.settings, len(ranked))
    edge = ranked[shortlist - 1 : shortlist + 1].mean()
    return np.log(gain / np.sqrt(doubt)) - np.square(scores - edge) / (2 * doubt)


def _estimates(study: Snapshot, answers: Ratings, agreed: Ratings) -> Floats:
    """(3, factor, failure mode): each rating, its variance, and how much of that one more answer removes."""
    estimates = []
    for column, (scale, fit) in enumerate(
        zip(factor_scales(study), fit_factors(study, answers), strict=True)
    ):
        places = scale.places_of(answers[..., column]) + fit.leniency[:, None]
        counts, totals = (answers[..., column] >= 0).sum(axis=0), np.nansum(places, axis=0)
        usual = divide(totals, counts)[counts > 0].mean() if counts.any() else 0.5
        variance = 1 / (counts / fit.noise + 1 / fit.between_rows)
        mean = (variance * (totals / fit.noise + usual / fit.between_rows)).clip(0, 1)
        settled = agreed[:, column] >= 0
        mean, variance = np.where(settled, scale.places_of(agreed[:, column]), mean), variance * ~settled
        spreads = scale.length**2 * np.array([variance, variance**2 / (variance + fit.noise)])
        estimates.append([scale.centroids.min() + scale.length * mean, *spreads])
    return np.array(estimates).swapaxes(0, 1)


def _steps_together(rows: Integers, steps: Integers) -> list[int]:
    batches: dict[tuple[int, int], list[int]] = defaultdict(list)
    for place, (row, step) in enumerate(zip(rows.tolist(), steps[rows].tolist(), strict=True)):
        batches[place // ROWS_TOGETHER, step].append(row)
    return [row for batch in batches.values() for row in batch]
