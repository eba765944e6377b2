"""The manual of release 1.0 named this module."""

from scoring.common.store import StudyResults

__all__ = ["StudyResults"]
