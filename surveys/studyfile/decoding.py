"""From bytes to JSON values, refusing what JSON parsers let through in silence."""

import json
import re
from collections import Counter
from functools import partial
from typing import Any, NoReturn

from surveys.domain import limits
from surveys.errors import InputError

# An empty list is 3 bytes in a file and 60 in memory, so size alone does not bound the cost.
MOST_CONTAINERS = 3_000_000


def decode_json(content: bytes) -> Any:
    limits.FILE.check(len(content))
    if not content.strip():
        raise InputError("The file is empty.")
    if content.count(b"[") + content.count(b"{") > MOST_CONTAINERS:
        raise InputError(f"The limit is {MOST_CONTAINERS:,} lists and objects in a study file.")
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} is not UTF-8 text. Save the file as UTF-8.") from None
    try:
        return json.loads(
            text, object_pairs_hook=_without_repeats, parse_constant=partial(_refuse_constant, text)
        )
    except json.JSONDecodeError as error:
        place = f"Line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply to be a study file.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("The JSON holds a number with too many digits.") from None


def printable(message: str) -> str:
    """Messages quote the file, and JSON can spell characters that no terminal or database takes."""
    return re.sub("[\x00-\x09\x0b-\x1f\ud800-\udfff]", lambda found: f"\\u{ord(found[0]):04x}", message)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        keys = ", ".join(list(mapping)[:5])
        raise InputError(printable(f"The key “{key}” appears twice in the object with the keys {keys}."))
    return mapping


def _refuse_constant(text: str, name: str) -> NoReturn:
    strings_and_constants = re.finditer(r'"(?:[^"\\]++|\\.)*+"|(NaN|Infinity)', text)
    line = text.count("\n", 0, next(found.start() for found in strings_and_constants if found[1])) + 1
    raise InputError(f"Line {line}: the JSON holds {name}, which is not a number.")
