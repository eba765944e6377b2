import json

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "pdf": "application/pdf",
    "xlsm": "application/vnd.ms-excel.sheet.macroEnabled.12",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def download(content: bytes, title: str, ending: str) -> HttpResponse:
    """`ending` is all that follows the title in the file's name, such as "-answers.csv"."""
    filename = f"{slugify(title, allow_unicode=True)[:80] or 'study'}{ending}"
    return HttpResponse(
        content,
        content_type=CONTENT_TYPES[ending.rpartition(".")[2]],
        headers={"Content-Disposition": content_disposition_header(True, filename)},
    )


def json_download(value: object, title: str, ending: str) -> HttpResponse:
    return download(json.dumps(value, ensure_ascii=False, indent=1).encode(), title, ending)
