"""What all steps share: the real study, its plain model, and the values to choose from."""

from itertools import count, product

from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    precondition,
)

from surveys.domain.shipped_scales import SHIPPED_SCALES
from surveys.questionnaire.saving import now_in_milliseconds
from tests.site import (
    store,
    url,
)
from tests.studies import document
from tests.surveys.workflow.plain_model import CANNOT_JUDGE, PlainStudy

WEIGHTS = {"E1": 1, "E2": 3, "E3": 0}
ROWS, FACTORS = "ABC", "SO"
SCALES = ("Five words", "Seven words", "Ranks 1-10")  # The first two have labels in common.
PURPOSES = ("rating", "second-look", "reassessment")

seeds = st.integers(0, 10**6)
experts = st.sampled_from(["E1", "E2", "E1", "E2", "E3"])
cells = st.sampled_from(list(product(ROWS, FACTORS)))
places = st.integers(0, 4)
taps = st.dictionaries(cells, st.one_of(places, places, st.none()), min_size=1)
has_a_round = precondition(lambda self: self.model.current)


class Machine(RuleBasedStateMachine):
    def __init__(self, plant, facilitator):
        super().__init__()
        self.undoing = transaction.atomic()
        self.undoing.__enter__()
        start = document({expert: dict.fromkeys(ROWS, (1, 1, 1)) for expert in WEIGHTS}, rounds=[], scales=[])
        start["factors"] = [{"code": code, "name": code, "scale": SCALES[0]} for code in FACTORS]
        start["experts"] = [
            {"code": code, "name": code, "weight": weight} for code, weight in WEIGHTS.items()
        ]
        start["failure_modes"][1]["shares"] = {"S": "A"}
        self.study = store(plant, start | {"settings": {"expert_weights": "given"}})
        self.facilitator, self.model = facilitator, PlainStudy(WEIGHTS, {("B", "S"): "A"})
        self.scales = dict.fromkeys(FACTORS, SCALES[0])
        self.closed, self.removed, self.phones = False, set(), []
        self.room, self.votes = None, []
        self.clock = count(now_in_milliseconds() - 10**6)

    def teardown(self):
        transaction.set_rollback(True)
        self.undoing.__exit__(None, None, None)

    def press(self, route, *ids, **fields):
        assert self.facilitator.post(url(route, self.study, *ids), fields).status_code == 302

    def present(self):
        return set(self.study.failure_modes.values_list("code", flat=True))

    def asked(self, round_):
        if round_.purpose == "meeting":
            return set()
        shown = [cell for cell in round_.cells or product(ROWS, FACTORS) if cell[0] not in self.removed]
        return {self.model.source(cell) for cell in shown}

    def label(self, factor, place):
        return CANNOT_JUDGE if place is None else SHIPPED_SCALES[self.scales[factor]].labels[place]

    def row_and_factor(self, cell):
        return self.study.failure_modes.get(code=cell[0]), self.study.factors.get(code=cell[1])
