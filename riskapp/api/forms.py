"""Putting a request's JSON through the form that a page would use."""

from typing import Any

from django.db.models import Model
from django.shortcuts import get_object_or_404

from surveys.errors import InputError
from surveys.models import Study


def checked(form_class: Any, study: Study, instance: Model, given: dict[str, Any], **keys: str) -> Any:
    """The valid form, with what is not given exactly as it was. `keys` renames the form's fields."""
    stored = form_class(study, instance=instance)
    data = {field.name: given.pop(keys.get(field.name, field.name), field.value()) for field in stored}
    form = form_class(study, data, instance=instance)
    problems = [f"{keys.get(name, name)}: {errors[0]}" for name, errors in form.errors.items()]
    problems += [f"{key}: the study's settings do not use this." for key in given if given[key] is not None]
    if problems:
        raise InputError("\n".join(problems))
    return form


def find_by_code(rows: Any, code: str) -> Any:
    return get_object_or_404(rows.none() if "\x00" in code else rows, code=code)
