import secrets

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

from surveys.common.once import KEY_FIELD

register = template.Library()


@register.simple_tag(takes_context=True)
def form_tokens(context: template.Context) -> str:
    """For every form that posts: Django's CSRF token, and the key that makes the form take effect once."""
    key = format_html('<input type="hidden" name="{}" value="{}">', KEY_FIELD, secrets.token_hex(16))
    return CsrfTokenNode().render(context) + key
