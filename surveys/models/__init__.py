from surveys.models.actions import Action, Owner, OwnerLink
from surveys.models.changes import Change
from surveys.models.claims import FormClaim
from surveys.models.experts import Expert, Link
from surveys.models.invitations import Invitation
from surveys.models.jobs import Job
from surveys.models.meetings import Ballot, CellDecision, Guest, Meeting, Vote
from surveys.models.plants import Membership, Plant, Role
from surveys.models.responses import Agreement, Answer, Decision, HandedRow, Rating, Response, Round
from surveys.models.search import SearchIndex, SearchWord
from surveys.models.studies import Factor, Scale, Study
from surveys.models.uploads import Upload
from surveys.models.workbooks import Exchange, KeptWorkbook
from surveys.models.worksheet import FailureMode, Span

__all__ = [
    "Action",
    "Agreement",
    "Answer",
    "Ballot",
    "CellDecision",
    "Change",
    "Decision",
    "Exchange",
    "Expert",
    "Factor",
    "FailureMode",
    "FormClaim",
    "Guest",
    "HandedRow",
    "Invitation",
    "Job",
    "KeptWorkbook",
    "Link",
    "Meeting",
    "Membership",
    "Owner",
    "OwnerLink",
    "Plant",
    "Rating",
    "Response",
    "Role",
    "Round",
    "Scale",
    "SearchIndex",
    "SearchWord",
    "Span",
    "Study",
    "Upload",
    "Vote",
]
