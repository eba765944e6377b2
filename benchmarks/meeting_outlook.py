"""When a meeting is told that the rest of its agenda is unlikely to change the shortlist, how often does it?

A simulated panel meets for two hours, and agrees on the mean of its second look at each cell.
"""

from dataclasses import replace

from benchmarks.simulated_panels import SETTINGS, SimulatedPanel, World, simulate
from scoring.analysis import Analysis, analyse
from scoring.meeting.priorities import Topic, by_row, cells_in, prioritise
from scoring.meeting.shortlist import is_settled
from surveys.domain.snapshot import Agreed, Round, positions

WORLD = World(modes=30, settings=replace(SETTINGS, shortlist=5))
MEETINGS, MINUTES, CELLS_BETWEEN_LOOKS = 40, 120, 6


def after(panel: SimulatedPanel, topics: list[Topic]) -> Analysis:
    study, agreed = panel.study, dict[str, dict[str, Agreed]]()
    rows, columns = positions(study.failure_modes), positions(study.factors)
    for mode, factor, _reasons in topics:
        term = round(panel.second_look[:, rows[mode], columns[factor]].mean())
        agreed.setdefault(mode, {})[factor] = Agreed(WORLD.scale.labels[term])
    return analyse(replace(study, rounds=(*study.rounds, Round(purpose="meeting", agreed=agreed))))


def hold(seed: int) -> tuple[bool, int] | None:
    """Whether the shortlist changed after it was first said, and how many cells were left then."""
    panel = simulate(WORLD, seed)
    agenda = by_row(prioritise(analyse(panel.study)).topics[: cells_in(MINUTES)])
    for done in range(0, len(agenda), CELLS_BETWEEN_LOOKS):
        now, left = after(panel, agenda[:done]), agenda[done:]
        if is_settled(prioritise(now), [topic[:2] for topic in left]):
            return set(now.shortlisted) != set(after(panel, agenda).shortlisted), len(left)
    return None


if __name__ == "__main__":
    told = [outcome for seed in range(MEETINGS) if (outcome := hold(seed))]
    changed, left = (sum(column) for column in zip(*told, strict=True))
    print(f"Said in {len(told)} of {MEETINGS} meetings, with {left / len(told):.0f} cells left on average.")
    print(f"The shortlist still changed in {changed} of those.")
