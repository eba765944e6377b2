"""From a study file to a snapshot."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

from surveys.domain import limits
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import (
    CANNOT_JUDGE,
    Response,
    Round,
    RoundPlan,
    Setup,
    Snapshot,
    Statements,
    blank_ratings,
    positions,
    shared_fields,
)
from surveys.errors import InputError, Warn
from surveys.studyfile.decoding import decode_json, printable
from surveys.studyfile.references import References, unknown
from surveys.studyfile.schema import FileResponse, StudyFile
from surveys.studyfile.shape import check_shape
from surveys.studyfile.unused_inputs import with_scales_for_unused_inputs


def read_study(path: str | PathLike[str], *, warn: Warn = warnings.warn) -> Snapshot:
    """Read a study file. Raises InputError, whose message names the place and the cause."""
    return parse_study(read_bytes(Path(path)), warn=warn)


def parse_study(content: bytes, *, warn: Warn = warnings.warn) -> Snapshot:
    return read_study_document(decode_json(content), warn=warn)


def read_study_document(document: Any, *, warn: Warn = warnings.warn) -> Snapshot:
    try:
        file = check_shape(document, lambda message: warn(printable(message)))
        return _snapshot(with_scales_for_unused_inputs(file))
    except InputError as error:
        raise InputError(printable(str(error))) from None


def _snapshot(file: StudyFile) -> Snapshot:
    References(file).check()
    read_response = _ResponseReader(file)
    rounds = tuple(
        Round(
            **shared_fields(round_, RoundPlan),
            responses=tuple(
                read_response(f"rounds[{number}].responses[{position}] ({response.expert})", response)
                for position, response in enumerate(round_.responses)
            ),
        )
        for number, round_ in enumerate(file.rounds)
    )
    return Snapshot(**shared_fields(file, Setup), rounds=rounds)


def read_bytes(path: Path) -> bytes:
    try:
        limits.FILE.check(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(limits.FILE.most + 1)  # A pipe has no size to check beforehand.
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from None


class _ResponseReader:
    def __init__(self, file: StudyFile) -> None:
        self.modes = positions(file.failure_modes)
        self.factors = positions(file.factors)
        self.scales = [find_scale(file.scales, factor.scale) for factor in file.factors]
        self.terms = [
            {None: CANNOT_JUDGE, **{label: term for term, label in enumerate(scale.labels)}}
            for scale in self.scales
        ]

    def __call__(self, place: str, response: FileResponse) -> Response:
        ratings = blank_ratings(len(self.modes), len(self.factors))
        for mode, labels in response.ratings.items():
            if (row := self.modes.get(mode)) is None:
                raise unknown(f"{place}.ratings", mode, "a failure mode", self.modes)
            for factor, label in labels.items():
                if (column := self.factors.get(factor)) is None:
                    raise unknown(f"{place}.ratings.{mode}", factor, "a factor", self.factors)
                if (term := self.terms[column].get(label)) is None:
                    scale = self.scales[column]
                    what = f"a term of “{scale.name}”"
                    raise unknown(f"{place}.ratings.{mode}.{factor}", str(label), what, scale.labels)
                ratings[row, column] = term
        return Response(**shared_fields(response, Statements), ratings=ratings)
