"""Feeds damaged files to the readers for a bounded time: python -m benchmarks.fuzz [--seconds N] [--seed N]

A reader must refuse with InputError, or give a study that survives a study file. Each case has a seed of
its own, so `--seed N --cases 1` repeats it.
"""

import argparse
import csv
import io
import json
import sys
import time
import traceback
import zipfile
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

from scoring.analysis.lines import fmea_of
from scoring.analysis.worksheet import rate_study
from scoring.exchange.filling import fill_form
from surveys.domain.snapshot import Snapshot
from surveys.errors import InputError
from surveys.studyfile import parse_study, write_study
from surveys.worksheets import Options, is_study_file, preview, read_any
from surveys.worksheets.experts import read_experts
from surveys.worksheets.filling.differences import codes_since, compare
from surveys.worksheets.filling.opening import read_again, read_form
from surveys.worksheets.lines import TEXT_FIELDS
from surveys.worksheets.paper import read_rating_sheet
from surveys.worksheets.pasting import read_pasted_rows
from surveys.worksheets.rating_sheet import write_rating_sheet
from surveys.worksheets.responses import as_agreed
from surveys.worksheets.roles import ROLES

ROOT = Path(__file__).parent.parent
SLOW_SECONDS = 3
# fmt: off
CELLS = [
    "", "", " ", "0", "1", "4", "7", "10", "11", "-1", "2,5", "۸", "²", "1e999", "nan", "9" * 30, "8 - High",
    "7\n9", "High", "Low", "Rare", "n/a", '"', "?", "#REF!", "=1+1", "2026-02-30", "03/04/2026", "Leak",
    "Seal worn", "Legend", "Total", "Done", "\x00", "\u200f", "x" * 600, "a@example.com", "Name", "E-mail",
    "Weight", "S", "O", "D", "Ş", "ID", "S (1-100)", "New S", "Severity [S]", "FM1", *ROLES.values(),
]
JSON_VALUES: list[Any] = [
    None, True, 0, -1, 1.5, 1e308, 10**400, "", "1", "S", "\x00", "\ud800", "x" * 600, "2026-02-30", [], {},
    [[]], [None], ["a", "a", "1"], {"cause": "a"}, {"\ud800": 1},
]
TOKENS = [b"0", b"-1", b"99999999999", b"1e999", b"nan", b"", b"XFD1048576", b"A0", b"A1:XFD1048576", b"../x"]
# fmt: on


@cache
def _files(pattern: str) -> list[bytes]:
    paths = sorted(ROOT.glob(pattern))
    return [path.read_bytes() for path in paths if path.is_file() and path.name != "expected.json"]


def _worksheets() -> list[bytes]:
    return _files("tests/surveys/worksheets/samples/**/*")


def _studies() -> list[bytes]:
    return _files("surveys/examples/*.json")


def _scrambled(content: bytes, random: Random) -> bytes:
    changed = bytearray(content)
    for _ in range(random.choice((1, 2, 8))):
        start = random.randrange(len(changed) + 1)
        new = random.choice((random.randbytes(1), random.randbytes(4), b"\xff" * 4, bytes(2)))
        changed[start : start + random.choice((len(new), len(new), len(new), 0, 200))] = new
    return bytes(changed)


def damaged_bytes(random: Random) -> bytes:
    return _scrambled(random.choice(_worksheets() + _studies()), random)


def damaged_xml(random: Random) -> bytes:
    """A sound archive whose sheets have odd attributes and values."""
    source = zipfile.ZipFile(io.BytesIO(random.choice([one for one in _worksheets() if one[:2] == b"PK"])))
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            mark = random.choice((b'"', b'"', b"<"))
            pieces = source.read(name).split(mark)
            for _ in range(random.choice((0, 0, 0, 1, 3))):
                place = random.randrange(len(pieces)) | (len(pieces) > 1)
                pieces[place % len(pieces)] = random.choice((*TOKENS, random.choice(pieces)))
            archive.writestr(name, mark.join(pieces))
    return output.getvalue()


def odd_table(random: Random) -> bytes:
    header = ["Failure mode", "S", "O", *random.sample([*ROLES.values(), *CELLS], random.randrange(12))]
    random.shuffle(header)
    words = random.choice((CELLS, random.sample(CELLS, 8), [*"123456789", "Leak", ""]))
    rows = [random.choices(words, k=random.randint(1, len(header))) for _ in range(random.randrange(12))]
    rows.insert(random.choice((0, 0, 2)), header)
    csv.writer(output := io.StringIO(), delimiter=random.choice(",;\t")).writerows(rows)
    return output.getvalue().encode(random.choice(("utf-8", "utf-16", "cp1254")), "replace")


def odd_panel(random: Random) -> bytes:
    """Several experts, in rows, in columns or as a form tool's export."""
    labels = random.sample(["E1", "E2", "Lead", "1. Leak", "2. Jam", "Mean", "Team", "", "x" * 600], 3)
    form = random.choice(("{} [{}]", "{} {}", "{1} ({0})", "{1}"))
    header = random.sample(["Failure mode", "Expert", "Timestamp", "E-mail", "RPN", "Notes", "Effect"], 3)
    ratings = dict.fromkeys(form.format(label, factor) for label in labels for factor in ("Severity", "O"))
    words = random.choice((CELLS, [*"123456789", ""], ["VL", "L", "H", "7", "?"]))
    rows = [
        [*random.choices([*labels, random.choice(CELLS)], k=3), *random.choices(words, k=len(ratings))]
        for _ in range(random.randrange(12))
    ]
    csv.writer(output := io.StringIO()).writerows([[*header, *ratings], *rows])
    return output.getvalue().encode()


def odd_people(random: Random) -> bytes:
    pieces = ["a@example.com", "<b@example.com>", "B C", "0,5", "2", *'  ;;,,\n\t"()<>@', "mailto:", "tr"]
    return "".join(random.choices(pieces, k=random.randrange(14))).encode()


def odd_study(random: Random) -> bytes:
    document = json.loads(random.choice(_studies()))
    for _ in range(random.choice((1, 1, 3))):
        parent: Any = document
        while True:
            key = random.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
            if not (isinstance(parent[key], dict | list) and parent[key] and random.random() < 0.85):
                break
            parent = parent[key]
        siblings = list(parent.values() if isinstance(parent, dict) else parent)
        value = json.loads(json.dumps(random.choice((*JSON_VALUES, *siblings[:5]))))
        if isinstance(parent, dict) and random.random() < 0.3:
            key, value = random.choice(CELLS), parent.pop(key)
        parent[key] = value
    return json.dumps(document).encode()


MAKERS: tuple[Callable[[Random], bytes], ...] = (
    damaged_bytes,
    damaged_xml,
    odd_table,
    odd_table,
    odd_panel,
    odd_people,
    odd_study,
)


def _options(random: Random) -> Options:
    choices: dict[str, Any] = {
        "header_row": random.randrange(9),
        "columns": {random.choice(list(ROLES)): random.choice(("", "A", "C", "ZZ", "B,C"))},
        "top": random.choice((2, 5, 100)),
        "reverse": ("S",),
        "words": {"O": ("Low", "High")},
        "keep_ratings": False,
        "panel": random.random() < 0.5,
        "keep_rows": (random.randrange(5),),
        "skip_rows": (random.randrange(5, 9),),
    }
    return Options(**{name: value for name, value in choices.items() if random.random() < 0.1})


@cache
def _paper_study() -> Snapshot:
    return read_any(b"Failure mode,S,O\nLeak,7,4", "line.csv", warn=_heed)


def _heed(message: str) -> None:
    message.encode()  # A message that cannot be printed is a fault too.


def _read_study(content: bytes, random: Random) -> None:
    if is_study_file(content, ""):
        study: Snapshot | None = parse_study(content, warn=_heed)
    else:
        study = preview(content, "line.xlsx", _options(random)).study
        study = as_agreed(study) if study and random.random() < 0.3 else study
    try:
        if study and parse_study(write_study(study), warn=_heed) != study:
            raise AssertionError("The study changed on its way through a study file.")
    except InputError as error:
        raise AssertionError("The study cannot be read back.") from error
    if study and random.random() < 0.05:
        write_rating_sheet(study)


def _exchange(content: bytes, random: Random) -> None:
    """Fills it as a form with a study that has moved on, and imports the result again."""
    is_own = random.random() < 0.7 and not is_study_file(content, "")
    study = (preview(content, "line.xlsx").study if is_own else None) or _paper_study()
    fmea = fmea_of(study, rate_study(study))
    lines, factor = list(fmea.lines), study.factors[-1].code
    for number in range(random.randrange(5)):
        line = lines[place := random.randrange(len(lines))]
        field = random.choice([*TEXT_FIELDS, "own Notes", f"rating {factor}", f"after {factor}"])
        labels = list(fmea.factors[factor].ranks) if field.endswith(f" {factor}") else []
        actions = [
            {"action": f"Do {one}", "status": "Done"} for one in random.sample(CELLS, random.randrange(3))
        ]
        line = replace(line, cells=line.cells | {field: random.choice(labels or CELLS)}, actions=actions)
        lines[place : place + 1] = random.choice(([line], [lines[place], replace(line, code=f"N{number}")]))
    fmea = replace(fmea, lines=lines)
    filled = fill_form(content, read_form(content, "line.xlsx", fmea, Options(), is_known=True))
    again = read_again(filled.content, "line.xlsx", fmea, [filled.exchanged.reading])
    found = compare(again, codes_since(again, filled.exchanged), filled.exchanged)
    if changed := [one for one in found if one.side in ("file", "both")]:
        raise AssertionError(f"An unchanged file seems to have changed: {changed[0]}")


def run_case(seed: int) -> str:
    """Says whether the case was read or refused, and raises on anything else."""
    random = Random(seed)
    content = MAKERS[seed % len(MAKERS)](random)
    readers: tuple[Callable[[], object], ...] = (
        lambda: read_experts(content, warn=_heed),
        lambda: read_experts(content.decode(errors="replace"), warn=_heed),
        lambda: read_pasted_rows(content.decode(errors="replace"), warn=_heed),
        lambda: read_rating_sheet(content, _paper_study(), warn=_heed),
        lambda: _exchange(content, random),
    )
    for reader in (random.choice(readers), lambda: _read_study(content, random)):
        try:
            reader()
            outcome = "read"
        except InputError as error:
            _heed(str(error))
            outcome = "refused"
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cases", type=int, default=10**9)
    given = parser.parse_args()
    outcomes: Counter[str] = Counter()
    faults: dict[str, int] = {}
    deadline = time.monotonic() + given.seconds
    for seed in range(given.seed, given.seed + given.cases):
        if (started := time.monotonic()) > deadline:
            break
        try:
            outcomes[run_case(seed)] += 1
        except Exception as error:
            outcomes["failed"] += 1
            place = traceback.extract_tb(error.__traceback__)[-1]
            faults.setdefault(
                f"{Path(place.filename).name}:{place.lineno} {error.__cause__ or error!r:.150}", seed
            )
        if time.monotonic() - started > SLOW_SECONDS:
            faults.setdefault(f"slower than {SLOW_SECONDS} s", seed)
    print(f"{outcomes.total():,} cases:", ", ".join(f"{n:,} {outcome}" for outcome, n in outcomes.items()))
    for fault, seed in faults.items():
        print(f"--seed {seed}: {fault}")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
