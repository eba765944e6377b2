"""Results that follow a study by themselves: each is stored, and recomputed once its inputs have changed."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import InitVar, dataclass, field
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import scoring
import surveys
from scoring.analysis import Analysis, analyse
from scoring.models import StoredResult
from surveys.common.jobs.queue import background_job, job_function, job_key, start_job
from surveys.common.tokens import digest
from surveys.domain.answers import count_answers
from surveys.domain.rounds import KINDS, still_unfinished
from surveys.models import Agreement, Job, Response, Study
from surveys.storage.loading import load_snapshot, load_some_rows

if TYPE_CHECKING:
    from riskapp.accounts.models import User


@dataclass(frozen=True)
class Pending:
    """A result that is worked out in the background: either it is there, or its job is."""

    value: Any = None
    job: Job | None = None


def responses_of(studies: Sequence[Study]) -> list[Any]:
    responses = Response.objects.filter(round__study__in=studies).order_by("round__number", "pk")
    columns = ("pk", "version", "expert", "submitted_at", "round", "round__purpose", "round__study")
    return list(responses.values_list(*columns, named=True))


@dataclass
class StudyResults:
    study: Study
    include_unfinished: bool = False
    responses: InitVar[list[Any] | None] = None  # Its part of `responses_of`, where that is at hand.
    _responses: list[Any] = field(init=False)

    def __post_init__(self, responses: list[Any] | None) -> None:
        self._responses = responses_of([self.study]) if responses is None else responses

    @cached_property
    def fingerprint(self) -> str:
        """Taken before the study is read, so it can only ever be too old, which costs a recomputation."""
        counted = [
            (each.pk, each.version)
            for each in self._responses
            if each.submitted_at or self.include_unfinished
        ]
        inputs = (
            _code_version(),
            self.study.version,
            self.study.plant.name,
            self.include_unfinished,
            counted,
        )
        return digest(repr(inputs))[:32]

    @property
    def submitted(self) -> int:
        """How many experts have submitted in any round."""
        return len({each.expert for each in self._responses if each.submitted_at})

    @cached_property
    def left_out(self) -> list[str]:
        """The codes of those of them who weigh 0."""
        return sorted(count_answers(load_some_rows(self.study, ())).left_out) if self.submitted else []

    @property
    def counted(self) -> int:
        return self.submitted - len(self.left_out)

    @property
    def has_earlier_answers(self) -> bool:
        """Whether an expert submitted in a round before the current one."""
        current = self.study.current_round
        return bool(
            current and any(each.submitted_at for each in self._responses if each.round != current.pk)
        )

    @property
    def has_ratings(self) -> bool:
        return bool(self.submitted) or Agreement.objects.filter(round__study=self.study).exists()

    @property
    def part_way(self) -> int:
        """How many experts have begun the current round, and not submitted it."""
        current = self.study.current_round
        return (
            sum(each.round == current.pk and not each.submitted_at for each in self._responses)
            if current
            else 0
        )

    @property
    def unfinished(self) -> int:
        """How many experts have left this round or an earlier one unfinished."""
        by_expert = defaultdict(list)
        for each in self._responses:
            by_expert[each.expert].append((KINDS[each.round__purpose], bool(each.submitted_at)))
        return sum(bool(still_unfinished(responses)) for responses in by_expert.values())

    @property
    def analysis(self) -> Analysis:
        return _analysis(self.study, self.include_unfinished, self.fingerprint)

    def stored(self, name: str, compute: Callable[[Analysis], Any]) -> Any:
        """`compute` gives JSON-ready values, and must name experts by code only: viewers read them too."""
        value = self.load(name)
        return json.loads(self.save(name, compute(self.analysis))) if value is None else value

    def in_background(
        self, name: str, compute: Callable[["StudyResults", Job], None], title: str, user: "User"
    ) -> Pending:
        """For what is too slow for a page. `compute`, a `background_job`, must `save` under `name`."""
        if (value := self.load(name)) is not None:
            return Pending(value)
        family = f"{compute.__qualname__}:{int(self.include_unfinished)}:"
        key = family + self.fingerprint
        jobs = self.study.jobs.filter(key__startswith=job_key(self.study, family))
        if outdated := jobs.exclude(
            key=job_key(self.study, key), status__in=[*Job.UNFINISHED, Job.Status.FAILED]
        ):
            outdated.delete()
        arguments: dict[str, Any] = {
            "compute": compute.__name__,
            "include_unfinished": self.include_unfinished,
        }
        return Pending(
            job=start_job(self.study, compute_results, key=key, title=title, user=user, **arguments)
        )

    def load(self, name: str) -> Any:
        rows = self.study.stored_results.filter(name=self._variant(name), fingerprint=self.fingerprint)
        text = rows.values_list("json", flat=True).first()
        return None if text is None else json.loads(text)

    def save(self, name: str, value: Any) -> str:
        text = json.dumps(value, allow_nan=False, separators=(",", ":"), default=str)
        StoredResult.objects.bulk_create(
            [
                StoredResult(
                    study=self.study, name=self._variant(name), fingerprint=self.fingerprint, json=text
                )
            ],
            update_conflicts=True,
            unique_fields=["study", "name"],
            update_fields=["fingerprint", "json"],
        )
        return text

    def _variant(self, name: str) -> str:
        return f"{name}, with unfinished" if self.include_unfinished else name


@background_job
def compute_results(job: Job, compute: str, include_unfinished: bool) -> None:
    assert job.study
    job_function(compute)(StudyResults(job.study, include_unfinished), job)


@lru_cache(maxsize=2)
def _analysis(study: Study, include_unfinished: bool, fingerprint: str) -> Analysis:
    """Kept, so that going from one page of calculation to the next does not read the study again."""
    return analyse(load_snapshot(study), include_unfinished=include_unfinished)


@cache
def _code_version() -> str:
    """An upgrade may correct a result, so the code is one of the inputs."""
    digest = hashlib.sha256()
    for package in (scoring, surveys):
        for path in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
