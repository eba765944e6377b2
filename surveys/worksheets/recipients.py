"""People typed on one line: a mail's To line, or a name with its address and weight."""

import re
from email.utils import getaddresses, parseaddr

from surveys.errors import InputError
from surveys.worksheets.findings import quoted
from surveys.worksheets.values import is_bare_number

LONGEST_PERSON = 2000
_QUOTED = r'"[^"]{0,500}"|\([^()]{0,200}\)'
_SEMICOLONS = re.compile(rf"(?:{_QUOTED}|[^;؛；\n])+")
_COMMAS = re.compile(rf"(?:{_QUOTED}|[^,،，|])+")
_ADDRESS = re.compile(r"<[^<>]{0,300}>|[^\s<>,;\"()]{1,300}@[^\s<>,;\"()]{0,300}")
_DECIMAL_AT_END = re.compile(r"(.*\S)\s+([0-9]{1,3})([.,])([0-9]{1,3})")


def split_people(line: str, *, is_only_line: bool) -> list[list[str]]:
    """Each person's cells. Raises InputError where it is unclear who is who."""
    parts = [part.strip() for part in _SEMICOLONS.findall(line) if part.strip()]
    if len(parts) < 2:
        return [_cells(person) for part in parts for person in _between_commas(part)]
    addressed = [part for part in parts if "@" in part]
    is_to_line = any(re.fullmatch(r"[^<]*\w[^<]*<.*>", part[:LONGEST_PERSON]) for part in addressed)
    are_names = not any(is_bare_number(part) or len(part) < 3 for part in parts)
    if len(addressed) == len(parts) or (are_names and (is_to_line or (is_only_line and not addressed))):
        return [_cells(person) for part in parts for person in _between_commas(part)]
    if len(addressed) > 1:
        raise InputError(_unclear(line))
    return [parts]


def _between_commas(text: str) -> list[str]:
    if len(_addresses(text)) < 2:
        return [text]
    if all(word.count("@") == 1 for word in text.replace(",", " ").split()):
        return text.replace(",", " ").split()
    people = [part.strip() for part in _COMMAS.findall(text) if part.strip()]
    if any(len(_addresses(person)) != 1 for person in people):
        raise InputError(_unclear(text))
    return people


def _addresses(text: str) -> set[str]:
    return {found.strip("<>'").casefold() for found in _ADDRESS.findall(text) if "@" in found}


def _unclear(line: str) -> str:
    return f"in {quoted(line)} it is unclear whose address is whose. Put each person on a line of their own"


def _cells(person: str) -> list[str]:
    weight = []
    if found := _DECIMAL_AT_END.fullmatch(person[:LONGEST_PERSON]):
        name, whole, mark, decimals = found.groups()
        if mark == "," and whole != "0" and not ("@" in name or name.endswith(",")):
            raise InputError(
                f"{quoted(person)} may give a weight of {whole}.{decimals} or of {decimals}. "
                f"Write “{name}, {whole}.{decimals}” or “{name} {whole}, {decimals}”"
            )
        person, weight = name, [f"{whole}.{decimals}"]
    return [cell.strip() for cell in _COMMAS.findall(person) if cell.strip()] + weight


def name_and_address(text: str) -> tuple[str, str]:
    """Of “Name <address>”, “address (Name)” or “Name address”. Anything else is left to be refused."""
    text = text.replace("mailto:", "").strip(" ;,")
    found = list(_ADDRESS.finditer(text[:LONGEST_PERSON]))
    if len(text) > LONGEST_PERSON or len(_addresses(text)) != 1:
        return "", text
    # The parser mends or drops what it cannot read, so its reading counts only where it is the whole text.
    name, address = parseaddr(text) if text.count("(") < 9 and len(getaddresses([text])) == 1 else ("", "")
    typed = found[-1][0].strip("<> ")
    if address != typed:
        name = _ADDRESS.sub(" ", text).strip(" ()-–:")
    return name, typed
