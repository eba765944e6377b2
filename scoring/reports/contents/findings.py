"""What a report needs beyond the analysis, worked out once. All of it is seeded, so reports repeat."""

from dataclasses import dataclass

from scoring.analysis import Analysis
from scoring.common.tables import DataTable
from scoring.comparisons import Agreement, agreement, before_after
from scoring.confidence import (
    Confidence,
    Disagreement,
    Movement,
    Sensitivity,
    assess,
    assess_disagreement,
    assess_sensitivity,
    last_movement,
)
from scoring.network import simulate
from scoring.network.simulation import Simulation
from scoring.reports.options import ReportOptions


@dataclass(frozen=True)
class Findings:
    methods: Agreement
    confidence: Confidence
    sensitivity: Sensitivity
    disagreement: Disagreement | None  # None with fewer than two raters.
    last_round: Movement | None  # None while that is the first.
    reassessment: DataTable | None
    simulation: Simulation | None


def find(analysis: Analysis, options: ReportOptions) -> Findings:
    study, unfinished = analysis.study, options.include_unfinished
    return Findings(
        methods=agreement(analysis),
        confidence=assess(analysis),
        sensitivity=assess_sensitivity(analysis) if len(analysis.group.modes) > 1 else Sensitivity(),
        disagreement=assess_disagreement(analysis) if len(analysis.panel.raters) > 1 else None,
        last_round=last_movement(analysis, include_unfinished=unfinished),
        reassessment=before_after(study, include_unfinished=unfinished),
        simulation=simulate(analysis),
    )
