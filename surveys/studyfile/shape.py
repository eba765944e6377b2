"""Checks that a document has a study file's shape and size, with errors that name the place."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import is_dataclass
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails, SchemaValidator

from surveys.domain import limits
from surveys.errors import InputError
from surveys.studyfile.schema import FORMAT, STUDY_FILE, VERSION, StudyFile

Place = tuple[int | str, ...]

MOST_ERRORS_SHOWN = 5
MOST_KEYS_SHOWN = 20
# The keys that hold a record, or a list of records.
RECORDS = {
    *("scales", "terms", "factors", "failure_modes", "experts", "expert_comparisons"),
    *("settings", "rounds", "responses", "network", "actions", "traits"),
}
FIELD_NAMES = {"class": "special_class", "special_class": ""}  # Python keeps the word "class" for itself.
PLAIN_CAUSES = {
    "missing": "this is required",
    "missing_argument": "this is required",
    "dataclass_type": "expected an object",
    "dict_type": "expected an object",
    "tuple_type": "expected a list",
    "arguments_type": "expected a list of three",
    "string_type": "expected text in quotes",
    "string_too_short": "this cannot be empty",
    "string_pattern_mismatch": "text cannot hold a NUL character",
    "string_unicode": "text cannot hold half of a Unicode character",
    "named_tuple_type": "expected a list of three",
    "float_type": "expected a number",
    "unexpected_positional_argument": "the list is too long",
    "unexpected_keyword_argument": "expected a list of three",
}


def check_shape(document: Any, warn: Callable[[str], None]) -> StudyFile:
    _check_header(document)
    _check_limits(document)
    body = {key: value for key, value in _without_nulls(document).items() if key not in ("format", "version")}
    try:
        file: StudyFile = _VALIDATOR.validate_python(body)
    except ValidationError as error:
        faults = error.errors(include_url=False)
        lines = [_describe(fault) for fault in faults[:MOST_ERRORS_SHOWN]]
        if len(faults) > len(lines):
            lines.append("…and more.")
        raise InputError("\n".join(lines)) from None
    _report_unknown_keys(body, file, warn)
    return file


def _without_nulls(record: Any, depth: int = 3) -> Any:
    """Scripts write null for what they do not have. Among ratings it means more, and stays."""
    if not isinstance(record, dict) or not depth:
        return record
    kept = {key: value for key, value in record.items() if value is not None}
    for key in kept.keys() & RECORDS:
        value = kept[key]
        kept[key] = (
            [_without_nulls(each, depth - 1) for each in value]
            if isinstance(value, list)
            else _without_nulls(value, depth - 1)
        )
    return kept


def _failing_fast(schema: Any) -> Any:
    """A schema whose lists stop at their first fault: millions of faults would take gigabytes to list."""
    if isinstance(schema, list):
        return [_failing_fast(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    parts = {key: part if key == "default" else _failing_fast(part) for key, part in schema.items()}
    return parts | {"fail_fast": True} if schema.get("type") in ("tuple", "dict") else parts


_VALIDATOR = SchemaValidator(_failing_fast(STUDY_FILE.core_schema))


def _report_unknown_keys(body: dict[str, Any], file: StudyFile, warn: Callable[[str], None]) -> None:
    # Other tools may add keys of their own, but a misspelt setting would change the numbers unseen.
    for place in _unknown_keys(body.get("settings"), file.settings, ("settings",)):
        raise InputError(f"{_path(place)}: there is no such setting.")
    seen = set()
    for place in _unknown_keys(body, file, ()):
        if (key := place[-1]) not in seen:
            seen.add(key)
            warn(f"{_path(place)}: the key “{key}” is not part of a study file, and was ignored.")
        if len(seen) == MOST_KEYS_SHOWN:
            warn("Any further unknown keys were ignored too.")
            return


def _unknown_keys(given: Any, read: Any, place: Place) -> Iterator[Place]:
    if is_dataclass(read) and isinstance(given, dict):
        for key, value in given.items():
            if (name := FIELD_NAMES.get(key, key)) not in read.__dataclass_fields__:
                yield (*place, key)
            elif isinstance(value, dict | list):
                yield from _unknown_keys(value, getattr(read, name), (*place, key))
    elif "agreed" in place and isinstance(read, dict):
        for key, value in read.items():
            yield from _unknown_keys(given[key], value, (*place, key))
    elif isinstance(read, tuple) and read and is_dataclass(read[0]):
        for position, (value, item) in enumerate(zip(given, read, strict=True)):
            yield from _unknown_keys(value, item, (*place, position))


def _check_header(document: Any) -> None:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'This is not a study file: it lacks "format": "{FORMAT}".')
    version = document.get("version")
    if isinstance(version, bool) or not isinstance(version, int | float) or version < 1:
        raise InputError(f"version: expected a number from 1 to {VERSION}.")
    if version > VERSION:
        raise InputError(
            f"This file is version {version}, newer than this riskapp reads (version {VERSION}). "
            "Upgrade riskapp to open it."
        )


def _check_limits(document: dict[str, Any]) -> None:
    limits.FAILURE_MODES.check(len(_items(document, "failure_modes")))
    limits.EXPERTS.check(len(_items(document, "experts")))
    limits.FACTORS.check(len(_items(document, "factors")))
    limits.HEADER.check(len(_items(document, "header")))
    limits.ROUNDS.check(len(_items(document, "rounds")))
    limits.TRAITS.check(len(_items(document, "traits")))
    limits.SCALES.check(len(_items(document, "scales")))
    for position, scale in enumerate(_items(document, "scales")):
        limits.TERMS.check(len(_items(scale, "terms")), place=f"scales[{position}]: ")
    for round_ in _items(document, "rounds"):
        responses = _items(round_, "responses")
        limits.EXPERTS.check(len(responses))
        rows = (row for response in responses for row in _items(response, "ratings"))
        limits.RATINGS.check(sum(len(row) for row in rows if isinstance(row, dict)))


def _items(parent: Any, key: str) -> Sequence[Any]:
    """What a key holds, before we know that the document has the right shape."""
    value = parent.get(key) if isinstance(parent, dict) else None
    if isinstance(value, dict):
        return list(value.values())
    return value if isinstance(value, list) else ()


def _describe(detail: ErrorDetails) -> str:
    cause = PLAIN_CAUSES.get(detail["type"]) or detail["msg"].replace("Input should be", "expected")
    found = ""
    if not isinstance(detail["input"], dict | list) and detail["type"] != "unexpected_keyword_argument":
        found = f" (found {json.dumps(detail['input'], ensure_ascii=False, default=str)[:60]})"
    return f"{_path(detail['loc'])}: {cause}{found}."


def _path(place: Sequence[int | str]) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
