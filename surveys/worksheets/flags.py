"""The command line's flags for correcting how a worksheet is read."""

from argparse import ArgumentParser
from typing import Any, get_args

from surveys.errors import InputError
from surveys.worksheets.options import DateOrder, Options
from surveys.worksheets.roles import FACTORS, OWN, ROLES

NONE = "none"


def add_worksheet_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading a worksheet").add_argument
    add("--sheet", metavar="NAME", help="the sheet to read")
    add("--encoding", metavar="NAME", help="a text file's encoding, such as windows-1254")
    add("--header-row", metavar="N", type=int, help="the row of the headings; 0 if there are none")
    add(
        "--column",
        metavar="ROLE=LETTER",
        action="append",
        help="what a column holds, such as severity=E or detection=none; the roles are "
        + ", ".join((*ROLES, OWN)),
    )
    add("--top", metavar="N", type=int, help="the top of the rating scale, such as 5 for 1-5")
    add("--reverse", metavar="FACTORS", action="append", help="where 1 is worst, such as S,O; or none")
    add(
        "--words",
        metavar="FACTOR=WORDS",
        action="append",
        help="a factor's words from least to most risk, such as D=High,Medium,Low",
    )
    add("--panel", choices=("yes", "no"), help="whether repeated rows, columns or sheets are several experts")
    add("--skip-row", metavar="N", type=int, action="append", help="a row to leave out")
    add("--keep-row", metavar="N", type=int, action="append", help="a row to read as a failure mode")
    add("--drop-ratings", action="store_true", help="read the failure modes without their ratings")
    add("--dates", choices=get_args(DateOrder), help="how to read a due date such as 03/04/2026")


def options_from_flags(parsed: dict[str, Any]) -> Options:
    columns = _pairs(parsed, "column", "severity=E")
    words = _pairs(parsed, "words", "S=Low,Medium,High")
    reverse = parsed.get("reverse")
    options = Options(
        sheet=parsed.get("sheet"),
        encoding=parsed.get("encoding"),
        header_row=parsed.get("header_row"),
        columns={_role(role): ",".join(_listed(letters)).upper() for role, letters in columns},
        top=parsed.get("top"),
        reverse=tuple(map(_factor, _listed(",".join(reverse)))) if reverse else None,
        words={_factor(factor): tuple(_listed(listed)) for factor, listed in words},
        keep_ratings=not parsed.get("drop_ratings"),
        dates=parsed.get("dates"),
        panel={"yes": True, "no": False}.get(parsed.get("panel") or ""),
        skip_rows=parsed.get("skip_row") or (),
        keep_rows=parsed.get("keep_row") or (),
    )
    options.check()
    return options


def _pairs(parsed: dict[str, Any], flag: str, example: str) -> list[tuple[str, str]]:
    pairs = []
    for given in parsed.get(flag) or ():
        key, equals, value = given.partition("=")
        if not equals:
            raise InputError(f"--{flag} {given}: write it like --{flag} {example}.")
        pairs.append((key.strip(), value))
    return pairs


def _listed(text: str) -> list[str]:
    if text.strip().lower() == NONE:
        return []
    return [item.strip() for item in text.split(",") if item.strip()]


def _role(name: str) -> str:
    return FACTORS.get(name.upper(), name.lower().replace("-", "_").replace(" ", "_"))


def _factor(name: str) -> str:
    return {role: code for code, role in FACTORS.items()}.get(name.lower(), name.upper())
