"""Codes for new rows, experts and factors. A code is never used twice in a study."""

import re
from collections.abc import Iterator
from itertools import count
from typing import Literal

from surveys.models import Study

Coded = Literal["failure_modes", "experts", "factors"]
NUMBERED = re.compile(r"(\D{0,20})(\d{1,9})")


def used_codes(study: Study, kind: Coded) -> list[str]:
    """Deleted ones too: an old paper sheet or report may still name them."""
    return [
        *study.removed_codes.get(kind, ()),
        *getattr(study, kind).order_by("pk").values_list("code", flat=True),
    ]


def next_codes(study: Study, kind: Coded, prefix: str) -> Iterator[str]:
    """Go on from a study's own numbering: R13 after R12. `prefix` is for a study that has none."""
    taken = dict.fromkeys(used_codes(study, kind))
    numbered = [match for code in taken if (match := NUMBERED.fullmatch(code))]
    prefix = numbered[-1][1] if numbered else prefix
    highest = max((int(match[2]) for match in numbered if match[1] == prefix), default=0)
    return (code for number in count(highest + 1) if (code := f"{prefix}{number}") not in taken)
