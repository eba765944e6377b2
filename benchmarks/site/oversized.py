"""Input that is past a limit: just past it, and as far past as the limit on size allows."""

import json
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter

from benchmarks.measuring import synthetic_study
from surveys.domain import limits
from surveys.domain.limits import MEGABYTE, Limit
from surveys.studyfile import study_document

HEADER = "Failure mode,Severity,Occurrence,Detection\n"


class File(NamedTuple):
    limit: str  # As the refusal must name it.
    name: str
    content: bytes


def named(limit: Limit | limits.SizeLimit) -> str:
    most = f"{limit.most:,}" if isinstance(limit, Limit) else f"{limit.most // limits.MEGABYTE} MB"
    return f"{most} {limit.what}"


def largest_allowed() -> bytes:
    return _encoded(study_document(synthetic_study(limits.FAILURE_MODES.most, 66)))


def oversized_files() -> Iterator[File]:
    small = study_document(replace(synthetic_study(3, 2), rounds=()))
    for far in (False, True):
        for limit, count in (
            (limits.FAILURE_MODES, 1_400_000),
            (limits.EXPERTS, 1_400_000),
            (limits.TERMS, 1_400_000),
            (limits.NETWORK, limits.FAILURE_MODES.most),
        ):
            count = count if far else limit.most + 1
            yield File(named(limit), f"{count}.study.json", _encoded(small | _parts(limit, count, small)))
        experts = limits.EXPERTS.most if far else 67
        crowded = study_document(synthetic_study(limits.FAILURE_MODES.most, experts))
        yield File(named(limits.RATINGS), f"{experts}-experts.study.json", _encoded(crowded))
        rows = 4_000_000 if far else limits.FAILURE_MODES.most + 1
        yield File(named(limits.FAILURE_MODES), f"{rows}.csv", (HEADER + "Leak,5,5,5\n" * rows).encode())
        megabytes = 200 if far else 50
        yield File("50 MB", f"{megabytes}MB.study.json", b" " * (megabytes * MEGABYTE + 1))
        megabytes = 1000 if far else 200
        yield File("200 MB unpacked", f"{megabytes}MB.xlsx", _swollen_workbook(megabytes))


def _parts(limit: Limit, count: int, small: dict[str, Any]) -> dict[str, Any]:
    rows = [{"code": f"C{number}", "name": "x"} for number in range(count)]
    if limit is limits.TERMS:
        terms = [{"label": row["code"], "rank": 1} for row in rows]
        return {"scales": [*small["scales"], {"name": "Long", "terms": terms}]}
    if limit is limits.NETWORK:
        chain = [[f"C{number}", f"C{number + 1}", 0.1] for number in range(count - 1)]
        return {"failure_modes": rows, "network": {"transitions": chain}}
    return {"experts" if limit is limits.EXPERTS else "failure_modes": rows}


def _encoded(document: dict[str, Any]) -> bytes:
    return json.dumps(document, separators=(",", ":")).encode()


def _swollen_workbook(megabytes: int) -> bytes:
    plain, swollen = BytesIO(), BytesIO()
    with xlsxwriter.Workbook(plain) as workbook:
        workbook.add_worksheet().write_row(0, 0, HEADER.strip().split(","))
    with ZipFile(plain) as source, ZipFile(swollen, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            with target.open(name, "w") as part:
                part.write(source.read(name))
                for _ in range(megabytes if name.endswith("sheet1.xml") else 0):
                    part.write(b" " * MEGABYTE)
    return swollen.getvalue()
