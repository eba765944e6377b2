"""A whole study, frozen, with no ORM: what scoring reads and what a study file holds.

Fields are named as in the study file, and their annotations are what its reader checks.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, StrictBool

from surveys.domain import limits
from surveys.domain.limits import CODE_LENGTH, LARGEST_AMOUNT, NAME_LENGTH, TEXT_LENGTH
from surveys.domain.rounds import KINDS, Purpose, RoundKind

_STORABLE = r"^[^\x00]*$"  # PostgreSQL cannot hold a NUL character.
Code = Annotated[str, Field(min_length=1, max_length=CODE_LENGTH, pattern=_STORABLE)]
Name = Annotated[str, Field(min_length=1, max_length=NAME_LENGTH, pattern=_STORABLE)]
Line = Annotated[str, Field(max_length=NAME_LENGTH, pattern=_STORABLE)]
Text = Annotated[str, Field(max_length=TEXT_LENGTH, pattern=_STORABLE)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST_AMOUNT)]
Fraction = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]

# A rating is the position of a term in its scale, or one of these.
NO_ANSWER = -1
CANNOT_JUDGE = -2
Ratings = NDArray[np.int8]

ActionStatus = Literal["open", "in-progress", "done", "dropped"]
Language = Literal["en", "tr", "fa"]
RankingMethod = Literal[
    "rpn-mean",
    "rpn-weighted",
    "fuzzy-rpn",
    "fuzzy-product",
    "fuzzy-wgm",
    "fuzzy-topsis",
    "if-topsis",
    "fuzzy-vikor",
    "network",
]
MergedMethod = Literal["mean-rank", "borda", "copeland"]

DEFAULT_COMPARISON_SCALE = "Comparison 1-9"
DEFAULT_IMPORTANCE_SCALE = "Importance in five words"


class Judgment(NamedTuple):
    more: Name
    less: Name
    label: Name


class Influence(NamedTuple):
    cause: Code
    effect: Code
    label: Name


class Transition(NamedTuple):
    cause: Code
    effect: Code
    chance: Fraction


@dataclass(frozen=True)
class Term:
    label: Name
    description: Text = ""
    rank: Amount | None = None
    fuzzy: tuple[Amount, ...] | None = None
    intuitionistic: tuple[Fraction, Fraction] | None = None


@dataclass(frozen=True)
class Scale:
    name: Name
    terms: tuple[Term, ...]
    top: Amount = 10

    @property
    def labels(self) -> list[str]:
        return [term.label for term in self.terms]


@dataclass(frozen=True)
class Factor:
    code: Code
    name: Name
    scale: Name
    weight: Amount | None = None
    question: Line = ""


@dataclass(frozen=True)
class FailureMode:
    """One row of the worksheet: a cause. It is what gets ranked."""

    code: Code
    name: Annotated[Text, Field(min_length=1)]
    step: Text = ""
    effect: Text = ""
    cause: Text = ""
    # All of the controls: `prevention` and `detection` are added to it.
    controls: Annotated[str, Field(max_length=3 * TEXT_LENGTH + 2, pattern=_STORABLE)] = ""
    retired: StrictBool = False
    # A worksheet's own second set of ratings, {factor: label}. Shown, never ranked.
    after_action: dict[Code, Name] = field(default_factory=dict)
    # The levels above `step`, outermost first.
    structure: Annotated[tuple[Text, ...], Field(max_length=limits.STRUCTURE_LEVELS.most)] = ()
    function: Text = ""
    requirement: Text = ""
    special_class: Annotated[Text, Field(alias="class")] = ""
    prevention: Text = ""
    detection: Text = ""
    extra: dict[Name, Text] = field(default_factory=dict)  # The team's own columns, by heading.
    shares: dict[Code, Code] = field(default_factory=dict)  # {factor: the row whose rating it takes}
    no_action_needed: Text = ""  # The reason, where the team has decided so.

    def __post_init__(self) -> None:
        if self.prevention or self.detection:
            object.__setattr__(self, "controls", _lines(self.other_controls, self.prevention, self.detection))

    @property
    def other_controls(self) -> str:
        """Those that are not divided into prevention and detection."""
        divided = _lines(self.prevention, self.detection)
        rest = self.controls.replace(self.prevention, "", 1).replace(self.detection, "", 1)
        if divided and self.controls.endswith(f"\n{divided}"):
            return self.controls.removesuffix(f"\n{divided}")
        return "" if divided and not rest.strip(" \n;,./|") else self.controls


def _lines(*texts: str) -> str:
    return "\n".join(filter(None, texts))


@dataclass(frozen=True)
class Expert:
    code: Code
    name: Name
    weight: Amount | None = None
    importance: Name | None = None
    traits: dict[Name, Amount] = field(default_factory=dict)
    email: Annotated[Line, Field(max_length=254)] = ""
    language: Language = "en"
    steps: tuple[Text, ...] | None = None  # Those that they are asked about. None is all of them.


@dataclass(frozen=True)
class Trait:
    name: Name
    levels: tuple[tuple[Name, Amount], ...] = ()


@dataclass(frozen=True)
class ExpertComparisons:
    traits: tuple[Judgment, ...] = ()
    by_trait: dict[Name, tuple[Judgment, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Settings:
    expert_weights: Literal["equal", "given", "traits", "ahp", "importance"] = "equal"
    factor_weights: Literal["equal", "given", "pairwise", "importance"] = "equal"
    importance_scale: Name = DEFAULT_IMPORTANCE_SCALE
    ahp: Literal["buckley", "eigenvector", "geometric-mean", "column-mean"] = "buckley"
    comparison_mean: Literal["geometric", "arithmetic"] = "geometric"
    comparison_scale: Name = DEFAULT_COMPARISON_SCALE
    aggregation: Literal["similarity", "mean"] = "similarity"
    beta: Fraction = 0.5
    defuzzification: Literal[
        "centroid", "graded-mean", "expected-value", "left-right", "left-right-bounds"
    ] = "centroid"
    merge: tuple[RankingMethod, ...] = (
        "rpn-weighted",
        "fuzzy-rpn",
        "fuzzy-topsis",
        "if-topsis",
        "fuzzy-vikor",
    )
    headline: Literal[RankingMethod, MergedMethod] = "fuzzy-rpn"
    shortlist: Annotated[int, Field(strict=True, ge=1, le=1_000_000)] | None = None


@dataclass(frozen=True, kw_only=True)
class Statements:
    """All of a response but its ratings, whose form differs between a file and a snapshot."""

    expert: Code
    submitted: StrictBool = True
    entered_by_facilitator: StrictBool = False
    comments: dict[Code, Text] = field(default_factory=dict)
    # The failure modes whose comment other experts may read in a second look.
    shared_comments: tuple[Code, ...] = ()
    factor_comparisons: tuple[Judgment, ...] = ()
    factor_importance: dict[Code, Name] = field(default_factory=dict)
    # None: not asked or not answered. Empty: answered, and nothing influences anything.
    influences: tuple[Influence, ...] | None = None
    cause_comparisons: dict[Code, tuple[Judgment, ...]] = field(default_factory=dict)
    effect_comparisons: dict[Code, tuple[Judgment, ...]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False)
class Response(Statements):
    ratings: Ratings  # (failure mode, factor), in the snapshot's order

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Response)
            and Statements.__eq__(self, other)
            and np.array_equal(self.ratings, other.ratings)
        )


@dataclass(frozen=True)
class Agreed:
    label: Name
    reason: Annotated[Text, BeforeValidator(lambda reason: "" if reason is None else reason)] = ""


@dataclass(frozen=True, kw_only=True)
class RoundPlan:
    """All of a round but its responses."""

    purpose: Purpose = "rating"
    deadline: date | None = None
    # A second look or a reassessment asks these (failure mode, factor) cells only.
    cells: tuple[tuple[Code, Code], ...] = ()
    # Link comparisons ask these: (risk, "causes" or "effects", one neighbour, another).
    pairs: tuple[tuple[Code, Literal["causes", "effects"], Code, Code], ...] = ()
    agreed: dict[Code, dict[Code, Agreed]] = field(default_factory=dict)  # By failure mode, then factor.
    share: Fraction | None = None  # In a short survey: the part of their rows that each expert is asked.
    # Whether the experts were asked. None: they were, unless the round holds only `agreed`.
    survey: StrictBool | None = None

    @property
    def kind(self) -> RoundKind:
        return KINDS[self.purpose]


@dataclass(frozen=True, kw_only=True)
class Round(RoundPlan):
    responses: tuple[Response, ...] = ()

    @property
    def is_survey(self) -> bool:
        return bool(self.responses) or (not self.agreed if self.survey is None else self.survey)


@dataclass(frozen=True)
class Network:
    modes: tuple[Code, ...] | None = None  # Those that take part; None is all of them.
    threshold: Amount | None = None  # None is the mean of DEMATEL's total matrix.
    transitions: tuple[Transition, ...] | None = None  # The whole network, where present.
    overrides: tuple[Transition, ...] = ()  # Single chances set over the others; 0 cuts a link.
    spontaneous: dict[Code, Fraction] = field(default_factory=dict)
    impacts: dict[Code, Amount] = field(default_factory=dict)
    # Spontaneous probability = coefficient · 10^(−exponent / occurrence score).
    coefficient: Amount = 5
    exponent: Amount = 8


@dataclass(frozen=True)
class Action:
    failure_mode: Code
    description: Annotated[Text, Field(min_length=1)]
    owner: Line = ""
    due: date | None = None
    status: ActionStatus = "open"
    evidence: Text = ""
    owner_email: Annotated[Line, Field(max_length=254)] = ""
    proposed_due: date | None = None  # By its owner. `due` holds until a facilitator accepts this.
    reported_on: date | None = None  # When its owner said that it is done.
    verified_by: Line = ""
    verified_on: date | None = None


@dataclass(frozen=True, kw_only=True)
class Setup:
    """All of a study but its rounds."""

    plant: Name
    title: Name
    source: Text = ""
    introduction: Text = ""
    closed: StrictBool = False
    review_due: date | None = None
    header: dict[Name, Text] = field(default_factory=dict)  # The title block, by heading.
    scales: tuple[Scale, ...]
    factors: tuple[Factor, ...]
    failure_modes: tuple[FailureMode, ...]
    experts: tuple[Expert, ...] = ()
    traits: tuple[Trait, ...] | None = None  # None is the shipped ones.
    expert_comparisons: ExpertComparisons = field(default_factory=ExpertComparisons)
    settings: Settings = field(default_factory=Settings)
    network: Network | None = None
    actions: tuple[Action, ...] = ()
    # Of what was deleted. They are never given out again.
    removed_codes: dict[Literal["failure_modes", "experts", "factors"], tuple[Code, ...]] = field(
        default_factory=dict
    )


@dataclass(frozen=True, kw_only=True)
class Snapshot(Setup):
    rounds: tuple[Round, ...] = ()


def positions(rows: Iterable[Factor | FailureMode | Expert]) -> dict[str, int]:
    return {row.code: position for position, row in enumerate(rows)}


def blank_ratings(failure_modes: int, factors: int) -> Ratings:
    return np.full((failure_modes, factors), NO_ANSWER, dtype=np.int8)


def shared_fields(instance: object, base: type) -> dict:
    """The fields that a file's class and a snapshot's class both inherit from `base`."""
    return {name: getattr(instance, name) for name in base.__dataclass_fields__}  # type: ignore[attr-defined]
