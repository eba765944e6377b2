from scoring.models.reports import Approval, DraftFile, Revision, RevisionFile
from scoring.models.stored_results import StoredResult

__all__ = ["Approval", "DraftFile", "Revision", "RevisionFile", "StoredResult"]
