"""Keeping the team's workbook with its study, and dropping it when a name in it is erased."""

import html
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from surveys.domain.text import Mentions
from surveys.errors import InputError
from surveys.models import KeptWorkbook, Study, Upload
from surveys.worksheets import Options
from surveys.worksheets.files.opening import ZIP
from surveys.worksheets.filling.xlsx.package import Package

JOBS = "exchange:"  # The start of their keys. Their results and errors quote the workbook.
_END_OF_A_TEXT = re.compile(r"</(?:\w+:)?(?:si|is|p|c|text)>")
_TAG = re.compile("<[^<>]*>")


def keep_workbook(study: Study, upload: Upload, options: Options, codes: Sequence[str]) -> None:
    KeptWorkbook.objects.filter(study=study).delete()
    KeptWorkbook.objects.create(
        study=study,
        filename=upload.filename,
        content=upload.content,
        options=asdict(options),
        codes=list(codes),
    )


def forget_workbooks(study: Study, mention: Mentions) -> None:
    """A name cannot be taken out of a workbook for sure, so the whole file goes."""
    study.jobs.filter(key__contains=f":{JOBS}").delete()
    kept = KeptWorkbook.objects.filter(study=study).first()
    if kept and (mention.search(kept.filename.replace("_", " ")) or _may_name(bytes(kept.content), mention)):
        kept.delete()
    for pk in study.exchanges.values_list("pk", flat=True):
        state = json.loads(zlib.decompress(study.exchanges.get(pk=pk).state))
        if mention.search("\n".join(_strings(state))):
            study.exchanges.all().delete()  # With a gap in them, a file could be compared with the wrong one.
            return


def _may_name(content: bytes, mention: Mentions) -> bool:
    """Notes, hidden sheets and the author count too. Only zipped XML can be searched whole."""
    if not content.startswith(ZIP):
        return True
    try:
        package = Package(content)
        for name in zipfile.ZipFile(io.BytesIO(content)).namelist():
            if not name.lower().endswith((".png", ".jpg", ".jpeg", ".gif")):
                text = package.read(name).decode(errors="replace").replace("\0", "")
                joined = _TAG.sub("", _END_OF_A_TEXT.sub("\n", text))  # A name may be partly bold.
                if mention.search(html.unescape(f"{text}\n{joined}")):
                    return True
    except InputError:
        return True
    return False


def _strings(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _strings(item)
