"""Where a study file's shape differs from a snapshot's: ratings are labels, not an array."""

from dataclasses import dataclass, field

from pydantic import TypeAdapter

from surveys.domain.snapshot import RoundPlan, Setup, Statements

FORMAT = "riskapp-study"
VERSION = 2  # The newest. A file says 1 wherever release 1.0 reads it and gives the same numbers.


@dataclass(frozen=True, kw_only=True)
class FileResponse(Statements):
    ratings: dict[str, dict[str, str | None]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class FileRound(RoundPlan):
    responses: tuple[FileResponse, ...] = ()


@dataclass(frozen=True, kw_only=True)
class StudyFile(Setup):
    rounds: tuple[FileRound, ...] = ()


STUDY_FILE = TypeAdapter(StudyFile)
