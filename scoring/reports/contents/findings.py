"""What a report needs beyond the analysis, each worked out when first read. All of it is seeded."""

from dataclasses import dataclass
from functools import cached_property

from scoring import confidence
from scoring.analysis import Analysis
from scoring.common.tables import DataTable
from scoring.comparisons import Agreement, agreement, before_after
from scoring.ranking.risks import Risk, list_risks
from scoring.reports.anonymity import as_shown
from scoring.reports.options import ReportOptions


@dataclass
class Findings:
    analysis: Analysis  # By code, so that both editions can use the same findings.
    unfinished: bool

    @cached_property
    def risks(self) -> list[Risk]:
        return list_risks(self.analysis)

    @cached_property
    def methods(self) -> Agreement:
        return agreement(self.analysis)

    @cached_property
    def sureness(self) -> confidence.Confidence:
        return confidence.assess(self.analysis)

    @cached_property
    def intervals(self) -> dict[str, tuple[int, int]]:
        """Of the ranks, by code. Empty where none was measured."""
        return {each.code: (each.low, each.high) for each in self.sureness.modes if self.sureness.measured}

    @cached_property
    def sensitivity(self) -> confidence.Sensitivity:
        several = len(self.analysis.group.modes) > 1
        return confidence.assess_sensitivity(self.analysis) if several else confidence.Sensitivity()

    @cached_property
    def disagreement(self) -> confidence.Disagreement | None:
        return confidence.assess_disagreement(self.analysis) if len(self.analysis.panel.raters) > 1 else None

    @cached_property
    def last_round(self) -> confidence.Movement | None:
        """None while that is the first."""
        return confidence.last_movement(self.analysis, include_unfinished=self.unfinished)

    @cached_property
    def reassessment(self) -> DataTable | None:
        return before_after(self.analysis.study, include_unfinished=self.unfinished)


def find(analysis: Analysis, options: ReportOptions) -> Findings:
    by_code = ReportOptions(names=False)
    return options.once("findings", lambda: Findings(as_shown(analysis, by_code), options.include_unfinished))
