"""What the API takes and gives. Keys are named as in the study file."""

from datetime import date
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StrictBool

from surveys.domain import limits
from surveys.domain.rounds import Purpose
from surveys.domain.snapshot import ActionStatus, Amount, Code, Fraction, Language, Line, Name, Text


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("it cannot be blank")
    return text


class Strict(BaseModel):
    """A misspelt key is refused. In a change, a key that is left out stays as it is."""

    model_config = ConfigDict(extra="forbid")


class Message(BaseModel):
    message: str


class Plant(BaseModel):
    id: int
    name: str
    role: Literal["viewer", "facilitator", "owner"]


class Study(BaseModel):
    id: int
    title: str
    closed: bool


class NewStudy(BaseModel):
    id: int
    warnings: list[str]


class RowChange(Strict):
    structure: Annotated[list[Text], Field(max_length=limits.STRUCTURE_LEVELS.most)] = []
    step: Text = ""
    function: Text = ""
    requirement: Text = ""
    name: Annotated[Text, AfterValidator(_not_blank)] = ""
    effect: Text = ""
    special_class: Text = Field("", alias="class")
    cause: Text = ""
    prevention: Text = ""
    detection: Text = ""
    controls: Text = Field("", description="Only those that are not divided into prevention and detection.")
    extra: dict[Name, Text] = {}
    retired: StrictBool = False


class NewRow(RowChange):
    name: Annotated[Text, AfterValidator(_not_blank)]


class Row(RowChange):
    code: str
    name: str
    shares: dict[str, str]


class AgreedRating(Strict):
    failure_mode: Code
    factor: Code
    label: Name | None = Field(description="A term of the factor's scale. null withdraws the agreement.")
    reason: Text = Field("", description="If it is left out, a rating that stays the same keeps its reason.")
    after_action: StrictBool = False


class ExpertChange(Strict):
    name: Name = ""
    email: Line = ""
    language: Language = "en"
    weight: Amount | None = Field(None, description="Only where the study's expert weights are `given`.")
    steps: list[Text] | None = Field(None, description="Those that they are asked about. null is all.")


class NewExpert(ExpertChange):
    name: Name


class Expert(NewExpert):
    code: str


class Link(BaseModel):
    expert: str
    link: str


class ActionChange(Strict):
    failure_mode: Code = ""
    description: Text = ""
    owner: Line = ""
    owner_email: Line = Field("", description="Empty for a viewer.")
    due: date | None = None
    status: ActionStatus = "open"
    evidence: Text = ""


class NewAction(ActionChange):
    failure_mode: Code
    description: Text


class Action(NewAction):
    id: int
    study: int
    step: str
    name: str
    cause: str
    overdue: bool
    proposed_due: date | None = Field(description="The date that its owner asks for.")
    verified_on: date | None


class NewRound(Strict):
    purpose: Literal["rating", "reassessment"] = "rating"
    failure_modes: list[Code] = Field([], description="Those that a reassessment asks about.")
    deadline: date | None = None
    share: Annotated[Fraction, Field(ge=0.01)] = Field(
        1,
        description="Below 1, a full round is a short survey: each expert is asked this part of their rows.",
    )
    invite: StrictBool = Field(False, description="Mail the experts their links.")


class Round(BaseModel):
    number: int
    purpose: Purpose
    deadline: date | None
    share: float | None
    open: bool
    submitted: int


class Result(BaseModel):
    """S, O and D are the worksheet ratings. The rank and the scores are null in a row that is not ranked."""

    code: str
    step: str
    name: str
    effect: str
    cause: str
    rank: int | None
    shortlisted: bool
    severe: bool
    S: str | None
    O: str | None  # noqa: E741
    D: str | None
    rpn: float | None
    action_priority: Literal["H", "M", "L"] | None
    fuzzy_rpn: float | None
    fuzzy_topsis: float | None
