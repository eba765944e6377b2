"""The real workflow, in random order, beside a plain model. For a long run, set RISKAPP_WORKFLOW_RUNS."""

import csv
import os
from itertools import product

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis.stateful import (
    invariant,
    rule,
    run_state_machine_as_test,
)

from scoring.analysis import analyse, results_document
from scoring.analysis.scales import read_scale
from surveys.domain.shipped_scales import SHIPPED_SCALES
from surveys.models import Agreement, Rating, Response
from surveys.storage.storing import store_snapshot
from surveys.studyfile import parse_study, write_study
from tests.site import (
    snapshot_of,
    url,
)
from tests.surveys.workflow.expert_steps import ExpertSteps
from tests.surveys.workflow.machine import (
    FACTORS,
    WEIGHTS,
    has_a_round,
)
from tests.surveys.workflow.meeting_steps import MeetingSteps
from tests.surveys.workflow.round_steps import RoundSteps
from tests.surveys.workflow.worksheet_steps import WorksheetSteps


class Workflow(ExpertSteps, RoundSteps, MeetingSteps, WorksheetSteps):
    """What must hold after any steps."""

    @invariant()
    def every_acknowledged_answer_is_stored_once_as_it_was_meant(self):
        names = (
            "response__round__number",
            "response__expert__code",
            "failure_mode__code",
            "factor__code",
            "term",
        )
        assert set(Rating.objects.values_list(*names)) == {
            (number, expert, *cell, label or "")
            for number, round_ in enumerate(self.model.rounds, start=1)
            for expert in round_.answers
            for cell, label in round_.labels(expert).items()
        }
        submitted = Response.objects.exclude(submitted_at=None).values_list("round__number", "expert__code")
        assert set(submitted) == {
            (number, expert) for number, each in enumerate(self.model.rounds, 1) for expert in each.submitted
        }
        assert Agreement.objects.count() == sum(len(round_.agreed) for round_ in self.model.rounds)

    @invariant()
    def the_right_answers_count(self):
        sheet = analyse(snapshot_of(self.study)).worksheet
        for row, factor in product(sheet.rows, FACTORS):
            agreed, ratings = self.model.counted((row, factor))
            scale = read_scale(SHIPPED_SCALES[self.scales[factor]])
            rank = dict(zip(scale.scale.labels, scale.ranks, strict=True))
            total = sum(WEIGHTS[expert] for expert in ratings)
            mean = sum(WEIGHTS[expert] * rank[label] / total for expert, label in ratings.items())
            at = sheet.rows[row], FACTORS.index(factor)
            assert bool(sheet.today.agreed_in[at]) == bool(agreed)
            assert sheet.today.mean_ranks[at] == pytest.approx(
                rank[agreed] if agreed else mean or float("nan"), nan_ok=True
            )

    @has_a_round
    @rule()
    def pages_and_reports_give_the_same_counts(self):
        def page(route, *more):
            return self.facilitator.get(url(route, self.study, *more))

        round_, results = self.model.current, page("reports").context["results"]
        part_way = len(round_.answers.keys() - round_.submitted)
        counts = page("collect").context["counts"]
        assert (counts["submitted"], counts["part_way"], results.part_way) == (
            len(round_.submitted),
            part_way,
            part_way,
        )
        assert results.submitted == len(set().union(*(each.submitted for each in self.model.rounds)))
        assert page("results-json").json() == results_document(analyse(snapshot_of(self.study)))
        lines = csv.DictReader(page("download", "answers.csv").content.decode("utf-8-sig").splitlines())
        assert sum(bool(line[factor]) for line in lines for factor in FACTORS) == Rating.objects.count()

    @rule()
    def export_and_import_change_nothing(self):
        exported = write_study(snapshot_of(self.study))
        with transaction.atomic():
            copy = store_snapshot(parse_study(exported, warn=pytest.fail), self.study.plant)
            assert (snapshot_of(copy), write_study(snapshot_of(copy))) == (snapshot_of(self.study), exported)
            transaction.set_rollback(True)


def test_the_workflow_in_any_order(plant, facilitator):
    runs = int(os.environ.get("RISKAPP_WORKFLOW_RUNS", 12))
    quiet = {
        "deadline": None,
        "database": None,
        "phases": [Phase.generate],
        "suppress_health_check": list(HealthCheck),
    }
    # Shrinking a failure would take minutes. Its steps are printed as they were.
    chosen = settings(max_examples=runs, stateful_step_count=20, derandomize=True, **quiet)
    run_state_machine_as_test(lambda: Workflow(plant, facilitator), settings=chosen)
