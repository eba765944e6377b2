def _(text: str) -> str:
    """Mark text for translation. Django's gettext_noop needs settings, which a notebook lacks."""
    return text
