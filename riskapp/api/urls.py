from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from csp.constants import UNSAFE_INLINE
from csp.decorators import csp_update
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import URLPattern, path, re_path
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from ninja import NinjaAPI, Swagger
from ninja.errors import AuthenticationError, HttpError, ValidationError

from riskapp.api.schemas import Message
from riskapp.api.views import studies, survey, worksheet
from surveys.errors import InputError
from surveys.studyfile.decoding import printable

REFUSALS = {
    401: "The token is missing or wrong. Send the header “Authorization: Bearer TOKEN”.",
    403: "Your role in this plant, or a read-only token, does not allow this.",
    404: "There is no such thing in a plant of which you are a member.",
    422: "The input cannot be used. The message names the place and the cause.",
}


class Api(NinjaAPI):
    def get_openapi_schema(self, **options: Any) -> Any:
        """Every request can be refused in the same ways."""
        schema, content = (
            super().get_openapi_schema(**options),
            {"application/json": {"schema": Message.model_json_schema()}},
        )
        for operations in schema["paths"].values():
            for operation in operations.values():
                for status, description in REFUSALS.items():
                    operation["responses"][status] = {"description": description, "content": content}
        return schema

    def get_openapi_operation_id(self, operation: Any) -> str:
        return operation.view_func.__name__


api = Api(
    title="riskapp",
    version="1",
    urls_namespace="api",
    docs=Swagger(settings={"validatorUrl": None}),
    docs_decorator=csp_update({"style-src": [UNSAFE_INLINE]}),
)
api.add_decorator(never_cache, mode="view")
for views in (studies, worksheet, survey):
    api.add_router("", views.router)


def _refuse(kind: type[Exception], status: int, message: Callable[[Any], str] = lambda error: "") -> None:
    def reply(request: HttpRequest, error: Any) -> HttpResponse:
        headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
        return JsonResponse(
            {"message": printable(message(error)) or REFUSALS[status]}, status=status, headers=headers
        )

    api.add_exception_handler(kind, reply)


def _places_and_causes(error: ValidationError) -> str:
    """Past "body", the place starts with the name of the view's argument, which means nothing outside."""
    places = (each["loc"][2:] if each["loc"][0] == "body" else each["loc"][1:] for each in error.errors)
    faults = zip(places, error.errors[:5], strict=False)
    return "\n".join(f"{'.'.join(map(str, place)) or 'body'}: {fault['msg']}." for place, fault in faults)


_refuse(AuthenticationError, 401)
_refuse(PermissionDenied, 403, str)
_refuse(Http404, 404)
_refuse(InputError, 422, str)
_refuse(ValidationError, 422, _places_and_causes)
_refuse(HttpError, 422, lambda error: f"body: this is not valid JSON ({error.__cause__ or error}).")


@csrf_exempt
def no_such_address(request: HttpRequest) -> HttpResponse:
    message = "The API has no such address. /api/v1/docs lists them all. None ends with a slash."
    return JsonResponse({"message": message}, status=404)


def _refusing_methods_in_json(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """django-ninja refuses a wrong method in plain text, and asks no exception handler."""

    @wraps(view)
    def reply(request: HttpRequest, **arguments: Any) -> HttpResponse:
        response = view(request, **arguments)
        if response.status_code != 405:
            return response
        allowed = ", ".join(sorted(response["Allow"].split(", ")))
        message = f"This address takes only these methods: {allowed}."
        return JsonResponse({"message": message}, status=405, headers={"Allow": allowed})

    return reply


_patterns, _app, _namespace = api.urls
for _pattern in cast(list[URLPattern], _patterns):
    _pattern.callback = _refusing_methods_in_json(_pattern.callback)
urlpatterns = [
    path("api/v1/", ([path("", no_such_address), *_patterns, re_path("", no_such_address)], _app, _namespace))
]
