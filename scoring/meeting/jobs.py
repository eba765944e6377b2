from typing import TYPE_CHECKING

from scoring.common.store import Pending, StudyResults
from scoring.meeting.priorities import Priorities, Topic, prioritise
from surveys.common.jobs.queue import background_job
from surveys.models import Job

if TYPE_CHECKING:
    from riskapp.accounts.models import User

NAME = "meeting-priorities"


def priorities_of(results: StudyResults, user: "User") -> Pending:
    """Its value is a `Priorities`. After a survey they take random draws, and so a background job."""
    if results.submitted < 2:
        found = Pending(results.stored(NAME, lambda analysis: vars(prioritise(analysis))))
    else:
        found = results.in_background(NAME, prioritise_meeting, "Finding the ratings worth discussing", user)
    if found.job:
        return found
    return Pending(Priorities(**found.value | {"topics": [Topic(*each) for each in found.value["topics"]]}))


@background_job
def prioritise_meeting(results: StudyResults, job: Job) -> None:
    results.save(NAME, vars(prioritise(results.analysis)))
