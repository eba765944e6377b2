"""The calculation behind every number, as labelled tables. Nothing here calculates, or names an expert."""

from scoring.calculation.modes import mode_calculation, whole_calculation
from scoring.calculation.sections import Section
from scoring.calculation.weights import weights_calculation

__all__ = ["Section", "mode_calculation", "weights_calculation", "whole_calculation"]
