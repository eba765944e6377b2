"""What programs import. `make check` holds the rules between the packages."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

from surveys.moved import MOVED

WITHOUT_DJANGO = [
    *(f"surveys.{name}" for name in ("snapshot", "domain.answers", "studyfile", "worksheets", "examples")),
    *(f"scoring.{name}" for name in ("methods", "analysis", "confidence", "network", "reports")),
]


def test_files_can_be_read_analysed_and_reported_without_django():
    script = f"import sys, {', '.join(WITHOUT_DJANGO)}; print('django' in sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[1])
    assert printed.strip() == b"False"


def test_moved_modules_answer_to_their_old_names():
    assert [old for old, new in MOVED.items() if import_module(old) is not import_module(new)] == []
