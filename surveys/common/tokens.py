"""The secrets in experts' and owners' links, and in colleagues' invitations.

A token is derived from the site's secret key and a salt, and the database holds only the salt and the
token's digest. So a link can be copied or mailed again at any time, yet a database dump reveals none.
"""

import base64
import hashlib
import secrets

from django.utils.crypto import salted_hmac

LINK_BYTES = 20


def new_salt() -> str:
    return secrets.token_hex(16)


def keyed_hash(purpose: str, text: str) -> bytes:
    """Nobody can work it out without the site's secret key."""
    return salted_hmac(purpose, text, algorithm="sha256").digest()


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def link_token(purpose: str, salt: str) -> str:
    """Letters and digits only: mail programs cut a link short at a closing dash."""
    return base64.b32encode(keyed_hash(purpose, salt)[:LINK_BYTES]).decode().lower()
