"""The kinds of round, and all that differs between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from surveys.domain.translation import _

Purpose = Literal["rating", "second-look", "reassessment", "meeting", "influences", "link-comparisons"]


@dataclass(frozen=True)
class RoundKind:
    title: str
    asks: Literal["everything", "cells", "influences", "link-comparisons"]
    welcome: str  # The first thing that an expert reads.
    feedback: Literal["", "answers", "actions"] = ""  # What experts are shown beside a failure mode.
    keeps_earlier: bool = True  # Whether an expert starts from their earlier answers.
    after_action: bool = False  # Whether its ratings describe the plant after an action.
    ends_earlier: bool = False  # Whether one new rating ends everyone's earlier ratings of its cell.
    in_the_room: bool = False  # Whether it is voted on in a meeting, and has no questionnaire.

    @property
    def asks_ratings(self) -> bool:
        return self.asks in ("everything", "cells")

    @property
    def asks_everything(self) -> bool:
        return self.asks == "everything"

    @property
    def takes_new_rows(self) -> bool:
        """Whether a row that is added meanwhile is asked too. A new row has no action to reassess."""
        return self.asks_ratings and not self.after_action


KINDS: dict[str, RoundKind] = {
    "rating": RoundKind(
        "Ratings",
        "everything",
        _(
            "You will see things that could go wrong, one at a time. Rate each from your own experience. "
            "Your answers help decide what is fixed first."
        ),
    ),
    "second-look": RoundKind(
        "Second look",
        "cells",
        _(
            "A few ratings could still change which risks are fixed first. "
            "Please look at them again, and keep or change your answer."
        ),
        feedback="answers",
    ),
    "reassessment": RoundKind(
        "Reassessment",
        "cells",
        _("Action has been taken on some risks. Please rate them again, as they are now."),
        feedback="actions",
        keeps_earlier=False,
        after_action=True,
        ends_earlier=True,
    ),
    "meeting": RoundKind("Meeting", "cells", "", keeps_earlier=False, in_the_room=True),
    "influences": RoundKind(
        "Influences", "influences", _("One failure can trigger another. Please tell us which ones do.")
    ),
    "link-comparisons": RoundKind(
        "Strength of links",
        "link-comparisons",
        _("One failure can trigger another. Please tell us which of these links are the strongest."),
    ),
}


def still_unfinished(responses: Sequence[tuple[RoundKind, bool]]) -> list[int]:
    """Of one expert's (kind, submitted) responses, in order: the positions of those left unfinished.

    Submitting a full round finishes all before it.
    """
    finished = [at for at, (kind, submitted) in enumerate(responses) if submitted and kind.asks_everything]
    return [at for at in range(max(finished, default=0), len(responses)) if not responses[at][1]]
