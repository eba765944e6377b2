"""Six published studies. Each file's `source` credits the people who gave the ratings."""

from functools import cache
from pathlib import Path

from surveys.domain.snapshot import Snapshot
from surveys.studyfile import read_study

EXAMPLES = (
    "chemical-plant",
    "chemical-plant-words",
    "engine-shaft",
    "waste-dump",
    "waste-dump-words",
    "earth-dams",
)


def example_path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.study.json")


@cache
def read_example(name: str) -> Snapshot:
    return read_study(example_path(name))
