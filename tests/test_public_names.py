"""What programs import. `make check` holds the rules between the packages."""

import subprocess
import sys
from importlib import import_module
from inspect import signature
from pathlib import Path

import pytest

from surveys.moved import MOVED

WITHOUT_DJANGO = [
    *(f"surveys.{name}" for name in ("snapshot", "domain.answers", "studyfile", "worksheets", "examples")),
    *(f"scoring.{name}" for name in ("methods", "analysis", "confidence", "network", "reports")),
]
# What the manual of release 1.0 names, with the arguments that each took then. More may follow them.
FUNCTIONS_OF_1_0 = {
    "scoring.analysis.analyse": "study include_unfinished",
    "scoring.analysis.results_document": "analysis",
    "scoring.confidence.advise_round": "confidence last",
    "scoring.confidence.analyse_up_to": "study number include_unfinished",
    "scoring.confidence.assess": "analysis draws progress",
    "scoring.confidence.assess_disagreement": "analysis",
    "scoring.confidence.assess_sensitivity": "analysis progress",
    "scoring.confidence.minutes_for": "cells",
    "scoring.confidence.what_moved": "study number include_unfinished",
    "scoring.network.best_cuts": "model count",
}


@pytest.mark.parametrize(("path", "arguments"), FUNCTIONS_OF_1_0.items())
def test_functions_take_the_arguments_that_they_took_in_1_0(path, arguments):
    module, name = path.rsplit(".", 1)
    taken, names = signature(getattr(import_module(module), name)), arguments.split()
    assert list(taken.parameters)[: len(names)] == names
    taken.bind(**dict.fromkeys(names))


def test_files_can_be_read_analysed_and_reported_without_django():
    script = f"import sys, {', '.join(WITHOUT_DJANGO)}; print('django' in sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[1])
    assert printed.strip() == b"False"


def test_moved_modules_answer_to_their_old_names():
    assert [old for old, new in MOVED.items() if import_module(old) is not import_module(new)] == []
