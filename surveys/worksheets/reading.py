"""A study from any file that riskapp reads, or the reason why not."""

import json
import re

from surveys.domain.snapshot import Snapshot
from surveys.errors import InputError, Warn
from surveys.studyfile import parse_study
from surveys.worksheets.findings import remark_lines
from surveys.worksheets.options import Options
from surveys.worksheets.previewing import preview

SAMPLE = 4096
_JSON = re.compile(r'\s*(\{\s*("|\}|$)|\[\s*[\[{\]]|\{\s*\n)')


def read_any(
    content: bytes, filename: str, *, options: Options | None = None, warn: Warn, tell: Warn = lambda _: None
) -> Snapshot:
    """Read a study file or a worksheet. Raises InputError where it cannot be sure.

    `tell` is given the check of the sheet's RPNs, which is no warning.
    """
    if is_study_file(content, filename):
        if options and options != Options():
            warn("This is a study file, so the settings for reading a worksheet were ignored.")
        return parse_study(content, warn=warn)
    read = preview(content, filename, options)
    if read.questions or read.study is None:
        raise InputError("\n".join(map(str, read.questions)))
    if read.check:
        tell(str(read.check))
    for line in (*read.notes, *remark_lines(read.remarks)):
        warn(line)
    return read.study


def is_study_file(content: bytes, filename: str) -> bool:
    """Whether this is JSON, or was meant to be. The name counts only where the content leaves a doubt."""
    start = content[:SAMPLE].decode(json.detect_encoding(content), "ignore")
    if _JSON.match(start) or '"riskapp-study"' in start:
        return True
    return filename.lower().endswith(".json") and start.lstrip().startswith(("{", "[", "/"))
