"""The chance that a risk happens at least once, solved for where no simulation could finish.

If h(j) is the chance that an occurrence of j ever leads to the risk, then h(j) = 1 − Π(1 − A[i, j]·h(i)),
and the answer is 1 − Π(1 − p(j)·h(j)).
"""

import numpy as np

from scoring.methods.arrays import Floats
from scoring.methods.loops import connected

NEARLY_CERTAIN = 1 - 1e-12  # Keeps the equations solvable in a loop whose chances are all 1.
MOST_STEPS = 80
CLOSE_ENOUGH = 1e-10


def at_least_once(chances: Floats, spontaneous: Floats, risk: int) -> float:
    """Finite on any network, endless loops included.

    With h[j] the chance that one occurrence of j ever leads to `risk`, h[j] = 1 − Π(1 − A[i, j]·h[i]).
    Newton's method, started from h = 1, falls steadily to the solution.
    """
    leads = connected(chances)[risk].astype(np.float64)
    causes = np.flatnonzero(leads)
    causes = causes[causes != risk]
    links = np.minimum(chances[:, causes], NEARLY_CERTAIN)
    for _ in range(MOST_STEPS if len(causes) else 0):
        misses = 1 - links * leads[:, None]
        never = misses.prod(axis=0)
        slopes = (never * links / misses)[causes].T
        step = np.linalg.solve(np.eye(len(causes)) - slopes, leads[causes] - (1 - never))
        leads[causes] = np.clip(leads[causes] - step, 0, 1)
        if np.abs(step).max() < CLOSE_ENOUGH:
            break
    return float(1 - (1 - spontaneous * leads).prod())
