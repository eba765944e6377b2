"""Who holds the token, and whether they may. This runs before a request's body is read."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from ninja.security import HttpBearer

from riskapp.accounts.models import ApiToken
from riskapp.accounts.tokens import find_token
from surveys.common.access import MemberRequest, admit_to_plant, admit_to_study
from surveys.models import Plant, Role, Study


class ApiRequest(MemberRequest):
    plant: Plant  # On a route with `plant_id`.
    study: Study  # On a route with `study_id`.


class Bearer(HttpBearer):
    def __init__(self, role: Role, *, changes: bool) -> None:
        super().__init__()
        self.role, self.changes = role, changes

    def authenticate(self, request: HttpRequest, token: str) -> ApiToken | None:
        found = find_token(token)
        if found and request.resolver_match:
            request.user = found.user
            self._admit(request, request.resolver_match.kwargs)  # type: ignore[arg-type]
            if found.read_only and self.changes:
                raise PermissionDenied("This token is read-only.")
        return found

    def _admit(self, request: ApiRequest, ids: dict[str, int]) -> None:
        if "plant_id" in ids:
            request.plant = admit_to_plant(request, ids["plant_id"], self.role)
        elif "study_id" in ids:
            request.study = admit_to_study(request, ids["study_id"], self.role)


VIEWS = Bearer(Role.VIEWER, changes=False)
SEES_NAMES = Bearer(Role.FACILITATOR, changes=False)
CHANGES = Bearer(Role.FACILITATOR, changes=True)
