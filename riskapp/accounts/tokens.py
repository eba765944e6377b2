"""Tokens for the HTTP API. Only their digests are stored."""

import secrets

from riskapp.accounts.models import ApiToken, User
from surveys.common.tokens import digest
from surveys.domain.limits import Limit

TOKENS = Limit(50, "API tokens for an account")


def create_token(user: User, name: str, *, read_only: bool) -> str:
    TOKENS.check(user.api_tokens.count() + 1)
    secret = secrets.token_hex(24)
    user.api_tokens.create(name=name, read_only=read_only, digest=digest(secret))
    return secret


def find_token(secret: str) -> ApiToken | None:
    return ApiToken.objects.select_related("user").filter(digest=digest(secret), user__is_active=True).first()
