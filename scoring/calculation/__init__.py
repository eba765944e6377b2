"""The working behind every number, as labelled tables. Nothing here calculates, or names an expert."""

from scoring.calculation.modes import mode_working, whole_working
from scoring.calculation.sections import Section
from scoring.calculation.weights import weights_working

__all__ = ["Section", "mode_working", "weights_working", "whole_working"]
