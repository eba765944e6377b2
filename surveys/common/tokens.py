"""The secrets in experts' links and colleagues' invitations.

A token is derived from the site's secret key and a salt, and the database holds only the salt and the
token's digest. So a link can be copied or mailed again at any time, yet a database dump reveals none.
"""

import hashlib
import secrets

from django.utils.crypto import salted_hmac


def new_salt() -> str:
    return secrets.token_hex(16)


def keyed_hash(purpose: str, text: str) -> bytes:
    """Nobody can work it out without the site's secret key."""
    return salted_hmac(purpose, text, algorithm="sha256").digest()


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
