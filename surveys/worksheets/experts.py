"""A list of experts, from a file or pasted text."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import count

from surveys.domain import limits
from surveys.domain.snapshot import Expert, Language
from surveys.domain.text import fold
from surveys.errors import InputError, Warn
from surveys.worksheets.files.delimited import read_delimited
from surveys.worksheets.files.grid import Sheet, SheetTooLargeError, column_letter
from surveys.worksheets.files.opening import open_workbook
from surveys.worksheets.findings import Remark, quoted, refuse_rows
from surveys.worksheets.recipients import name_and_address, split_people
from surveys.worksheets.values import folded, is_bare_number, number_in, phrase_pattern, phrase_set

HEADINGS = {
    "email": """e mail, email, e mail address, email address, mail, courriel, correo, correo electronico,
        e posta, eposta, ایمیل, پست الکترونیک, 邮箱, 电子邮件""",
    "name": """name, full name, display name, expert, expert name, participant, nom, nombre, nome, ad, adı,
        ad soyad, adı soyadı, isim, uzman, نام, نام و نام خانوادگی, 姓名, 专家""",
    "first_name": "first name, firstname, given name, forename, prenom, vorname",
    "last_name": "last name, lastname, family name, surname, nachname, apellido*, soyad*, نام خانوادگی",
    "code": "code, id, expert code, expert id, kod, کد, 编号",
    "weight": "weight, weighting, poids, gewicht, peso, ağırlık, وزن, 权重",
    "language": "language, lang, langue, sprache, idioma, dil, زبان, 语言",
}
LANGUAGES: dict[Language, str] = {
    "en": "en, english, ingilizce, انگلیسی",
    "tr": "tr, turkish, türkçe, ترکی",
    "fa": "fa, persian, farsi, farsça, فارسی",
}
LONGEST_ADDRESS = 254
ROWS_SEARCHED = 20
_HEADINGS = {key: phrase_pattern(phrases) for key, phrases in HEADINGS.items()}
_LANGUAGES = {name: code for code, names in LANGUAGES.items() for name in phrase_set(names)}
_NOBODY = {"", *phrase_set("total, sum, toplam, جمع, 合计")}
_ADDRESS = re.compile(r'[^\s@<>(),;:"\\]+@[^\W_][\w-]*(\.[^\W_][\w-]*)+')
_PHONE_OR_STAFF_NUMBER = re.compile(r"[+(]*(\d[ ()-]*){4,}")

Fields = dict[str, str]


def read_experts(
    source: bytes | str, *, existing: Collection[Expert] = (), encoding: str | None = None, warn: Warn
) -> list[Expert]:
    """The experts in a file (bytes) or pasted text (str), all or none, with codes that are not yet taken.

    Anyone whose address is already among `existing` is left out, with a warning.
    """
    try:
        rows = list(_people(_rows(_sheet(source, encoding, warn), warn), warn))
    except SheetTooLargeError:
        most = limits.EXPERTS
        raise InputError(f"The list is too long. The limit is {most.most:,} {most.what}.") from None
    limits.EXPERTS.check(len(rows))
    if not rows:
        raise InputError("The list has no experts in it.")
    refuse_rows([Remark(row, "doubtful", fault) for row, fields in rows for fault in _faults(fields)])
    rows = list(_newcomers(rows, existing, warn))
    if weightless := [str(row) for row, fields in rows if _weight(fields.get("weight", "")) == 0]:
        warn(f"A weight of 0 leaves an expert's answers out. These rows have it: {', '.join(weightless)}.")
    limits.EXPERTS.check(len(existing) + len(rows))
    codes = _codes([fields.get("code", "") for _, fields in rows], {expert.code for expert in existing})
    return [_expert(code, fields) for code, (_, fields) in zip(codes, rows, strict=True)]


def _key(heading: str) -> str | None:
    words = folded(heading.partition("(")[0])
    return next((key for key, pattern in _HEADINGS.items() if pattern.fullmatch(words)), None)


def _is_heading(text: str) -> bool:
    return _key(text) is not None


def _sheet(source: bytes | str, encoding: str | None, warn: Warn) -> Sheet:
    if isinstance(source, str):
        limits.FILE.check(len(source))
        return _text_sheet(source)
    workbook = open_workbook(source, _is_heading, encoding)
    workbook.warn_of_encoding(warn)
    if workbook.decoded:
        return _text_sheet(workbook.decoded.text)
    sheets = [sheet for tab in workbook.tabs if not tab.hidden and (sheet := tab.load()).rows]
    chosen = next((sheet for sheet in sheets if _header_row(sheet)), sheets[0] if sheets else Sheet())
    if others := [quoted(sheet.name) for sheet in sheets if sheet is not chosen]:
        warn(f"Only the sheet {quoted(chosen.name)} was read, and not {', '.join(others)}.")
    return chosen


def _text_sheet(text: str) -> Sheet:
    """Without headings or tabs, each line is one cell, which `split_people` takes apart."""
    tabbed = read_delimited(text, _is_heading, "\t")
    if "\t" not in text or not _header_row(tabbed):
        with suppress(InputError):
            if _header_row(sheet := read_delimited(text, _is_heading)):
                return sheet
    return tabbed


def _header_row(sheet: Sheet) -> int | None:
    for row in sorted(sheet.rows)[:ROWS_SEARCHED]:
        cells = sheet.rows[row].values()
        if any("@" in text for text in cells):
            return None
        if {_key(text) for text in cells} & {"name", "email", "last_name"}:
            return row
    return None


def _rows(sheet: Sheet, warn: Warn) -> list[tuple[int, Fields]]:
    header = _header_row(sheet)
    if header is None:
        return _without_headings(sheet, warn)
    for row in filter(header.__gt__, sorted(sheet.rows)):
        warn(
            str(Remark(row, "skipped", f"{quoted(' '.join(sheet.rows[row].values()))} is above the headings"))
        )
    keys: dict[str, int] = {}
    for column, heading in sheet.own(header).items():
        if (key := _key(heading)) is None or keys.setdefault(key, column) != column:
            warn(f"Column {column_letter(column)} ({quoted(heading)}) was not read.")
    if "weight" in keys and sheet.separator == ",":
        refuse_rows(list(_split_weights(sheet, header, keys["weight"])))
    rows = (
        (row, {key: text for key, column in keys.items() if (text := sheet.shown(row, column))})
        for row in sorted(sheet.rows)
        if row > header
    )
    return [(row, _tidied(fields)) for row, fields in rows if fields != _headings(sheet, header, keys)]


def _without_headings(sheet: Sheet, warn: Warn) -> list[tuple[int, Fields]]:
    rows: list[tuple[int, Fields]] = []
    faults = []
    for row in sorted(sheet.rows):
        cells = list(sheet.own(row).values())
        try:
            people = _people_in(cells, is_only_line=len(sheet.rows) == 1)
        except InputError as fault:
            faults.append(Remark(row, "doubtful", str(fault)))
            continue
        limits.EXPERTS.check(len(rows) + len(people))
        rows += [(row, _by_content(person)) for person in people]
    refuse_rows(faults)
    for row, fields in rows:
        if "joined" in fields:
            warn(f"Row {row}: {quoted(fields['name'])} is read as one person's name.")
    return [(row, _tidied(fields)) for row, fields in rows]


def _people_in(cells: list[str], is_only_line: bool) -> list[list[str]]:
    if len(cells) > 1 and not all("@" in cell for cell in cells):
        return [cells]
    return [person for cell in cells for person in split_people(cell, is_only_line=is_only_line)]


def _split_weights(sheet: Sheet, header: int, column: int) -> Iterator[Remark]:
    """In a list with commas between the cells, 0,5 would be read as a weight of 0."""
    for row in sorted(sheet.rows):
        whole, decimals = sheet.shown(row, column), sheet.shown(row, column + 1)
        is_too_long = row > header and max(sheet.rows[row]) > max(sheet.rows[header])
        if is_too_long and whole.isdigit() and decimals.isdigit():
            cause = f"it has more cells than headings; if the weight is {whole}.{decimals}, write it so"
            yield Remark(row, "doubtful", cause)


def _headings(sheet: Sheet, header: int, keys: dict[str, int]) -> Fields:
    return {key: sheet.rows[header][column] for key, column in keys.items()}


def _by_content(cells: list[str]) -> Fields:
    fields: Fields = {}
    names = []
    for text in cells:
        if "@" in text:
            name, address = name_and_address(text)
            names += [name] if name and name != address else []
            fields["email"] = f"{fields['email']}, {address}" if "email" in fields else address
        elif fields and _PHONE_OR_STAFF_NUMBER.fullmatch(text):
            fields["number"] = text
        elif fields and is_bare_number(text):
            fields["weight"] = f"{fields['weight']} and {text}" if "weight" in fields else text
        elif fields and folded(text) in _LANGUAGES:
            fields["language"] = text
        elif not is_bare_number(text):  # A number that comes first counts the rows.
            fields["name"] = text
            names.append(text)
    names = list(dict.fromkeys(name.strip('"') for name in names))
    return fields | {"name": ", ".join(names)} | ({"joined": ""} if names[1:] else {})


def _tidied(fields: Fields) -> Fields:
    parts = (fields.get(key, "") for key in ("first_name", "name", "last_name"))
    name = fields["name"] if {"first_name", "last_name", "name"} <= set(fields) else " ".join(parts)
    email = fields.get("email", "")
    if "@" in name and not email:
        name, email = "", name
    shown, email = name_and_address(email)
    name = name.strip() or shown
    return fields | {"name": " ".join(name.split()).strip("\"', ") or email, "email": email}


def _people(rows: list[tuple[int, Fields]], warn: Warn) -> Iterator[tuple[int, Fields]]:
    for row, fields in rows:
        if not any(fields.values()):
            warn(str(Remark(row, "skipped", "it has no name or e-mail address")))
        elif fields["name"] and not fields["email"] and folded(fields["name"]) in _NOBODY:
            warn(str(Remark(row, "skipped", f"{quoted(fields['name'])} is not a name")))
        else:
            yield row, fields


def _faults(fields: Fields) -> Iterator[str]:
    email, weight, language = fields["email"], fields.get("weight"), fields.get("language")
    if not fields["name"]:
        yield "there is no name or e-mail address"
    if len(fields["name"]) > limits.NAME_LENGTH:
        yield f"the name is longer than {limits.NAME_LENGTH} characters"
    if email and (len(email) > LONGEST_ADDRESS or not _ADDRESS.fullmatch(email)):
        yield f"{quoted(email)} is not an e-mail address"
    if weight and _weight(weight) is None:
        yield f"the weight {quoted(weight)} is not a number from 0 to a trillion"
    if "number" in fields:
        yield f"{quoted(fields['number'])} may not be a weight. Remove it, or give the columns headings"
    if language and _language(language) is None:
        yield f"the language {quoted(language)} is not one of {', '.join(LANGUAGES)}"


def _weight(text: str) -> float | None:
    number = text.rstrip("%٪ ")
    number = f"0{number}" if number.startswith((".", ",")) else number
    weight = number_in(number) if is_bare_number(number) and "/" not in number else None
    if weight is None or not 0 <= weight <= limits.LARGEST_AMOUNT:
        return None
    return weight / 100 if text.endswith(("%", "٪")) else weight


def _language(text: str) -> Language | None:
    return _LANGUAGES.get(folded(text).partition(" ")[0])  # en-GB is English.


def _newcomers(
    rows: list[tuple[int, Fields]], existing: Collection[Expert], warn: Warn
) -> Iterator[tuple[int, Fields]]:
    seen = {expert.email.casefold() for expert in existing}
    names: dict[str, int] = {}
    for row, fields in rows:
        if (address := fields["email"].casefold()) and address in seen:
            warn(str(Remark(row, "skipped", f"{fields['email']} is already on the list")))
            continue
        if (name := fold(fields["name"])) in names:
            warn(f"Row {row}: {quoted(fields['name'])} is also in row {names[name]}, and is added twice.")
        seen.add(address)
        names.setdefault(name, row)
        yield row, fields


def _codes(given: list[str], taken: set[str]) -> list[str]:
    if len(set(given) - taken) == len(given) and all(0 < len(code) <= limits.CODE_LENGTH for code in given):
        return given
    free = (code for number in count(1) if (code := f"E{number}") not in taken)
    return [next(free) for _ in given]


def _expert(code: str, fields: Fields) -> Expert:
    return Expert(
        code,
        fields["name"],
        weight=_weight(fields.get("weight", "")),
        email=fields["email"],
        language=_language(fields.get("language", "")) or "en",
    )
