"""`riskapp score` and `riskapp report`."""

import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from django.core.management import ManagementUtility
from pypdf import PdfReader

from surveys.examples import example_path
from tests.studies import document, example, expected, flattened

SAMPLES = Path(__file__).parents[1] / "surveys/worksheets/samples"
CHEMICAL_PLANT = example_path("chemical-plant")


@pytest.fixture
def as_a_process(tmp_path):
    """With a database that does not exist, and a data folder that must never be made."""
    environment = os.environ | {
        "DJANGO_SETTINGS_MODULE": "riskapp.settings",
        "DATABASE_URL": "postgres:///no-such-database",
        "RISKAPP_DATA_DIR": str(tmp_path / "data"),
    }

    def run(*arguments):
        command = [sys.executable, "-m", "riskapp", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, check=False)

    yield run
    assert not (tmp_path / "data").exists()


@pytest.fixture
def riskapp(capsys):
    """The same without the second that a process takes to start."""

    def run(*arguments):
        command, status = ["riskapp", *map(str, arguments)], 0
        try:
            ManagementUtility().fetch_command(command[1]).run_from_argv(command)
        except SystemExit as ending:
            status = ending.code
        return subprocess.CompletedProcess(command, status, *capsys.readouterr())

    return run


def test_json_has_the_published_shape_and_figures(riskapp):
    results = json.loads(riskapp("score", CHEMICAL_PLANT, "--json", "--confidence").stdout)
    figures, found = flattened(expected()["recomputed"]), flattened(results)
    assert {path: found[path] for path in figures} == pytest.approx(figures, abs=1e-6)
    assert set(results["confidence"]["FM3"]) == {"low", "high", "first", "shortlisted"}
    assert len(results["ask_next"]) == 21 and any("0.18" in note for note in results["notes"])


def test_the_table_leads_with_the_riskiest_and_keeps_notes_apart(as_a_process):
    run = as_a_process("score", CHEMICAL_PLANT)
    heading, first, *_ = run.stdout.splitlines()
    assert heading.split()[:2] == ["Rank", "Code"] and first.split()[:2] == ["1", "FM3"] and "186.0" in first
    assert "consistency ratio" in run.stderr and "consistency" not in run.stdout


def test_a_worksheet_is_scored_and_its_slips_are_warned_of(riskapp):
    run = riskapp("score", SAMPLES / "typing-slips.xlsx", "--json")
    assert sum(each["score"] for each in json.loads(run.stdout)["methods"]["rpn-mean"].values()) == 384
    assert "row 4" in run.stderr.lower() and "row 6" in run.stderr.lower()


def test_control_codes_in_names_do_not_reach_the_terminal(riskapp, tmp_path):
    study = document({"E1": {"A": (1, 2, 3)}})
    study["failure_modes"][0]["name"] = "泄漏\x1b[2J\nnext"
    (tmp_path / "study.json").write_text(json.dumps(study))
    assert "泄漏 [2J next" in riskapp("score", tmp_path / "study.json").stdout


def test_bad_input_names_the_place_and_the_cause(riskapp, tmp_path):
    study = example()
    study["rounds"][0]["responses"][1]["ratings"]["FM4"]["O"] = "Often"
    (tmp_path / "study.json").write_text(json.dumps(study))
    for arguments, words in (
        (["score", tmp_path / "study.json"], ["E2", "FM4", "“Often” is not a term"]),
        (["score", tmp_path / "absent.json"], ["absent.json", "cannot be read"]),
        (["report", CHEMICAL_PLANT, "-o", tmp_path / "out.docx"], [".pdf, .csv or .xlsx"]),
        (["report", CHEMICAL_PLANT, "-o", tmp_path / "out.csv", "--brief"], ["--brief", ".pdf"]),
        (["report", CHEMICAL_PLANT, "-o", tmp_path / "out.pdf", "--calculation"], ["--calculation", ".xlsx"]),
        (["report", CHEMICAL_PLANT, "-o", tmp_path / "absent/out.csv"], ["cannot be written"]),
    ):
        run = riskapp(*arguments)
        assert run.returncode == 1 and not run.stdout and "Traceback" not in run.stderr
        assert all(word in run.stderr for word in words), run.stderr


def test_reports_are_written_in_each_format(riskapp, as_a_process, tmp_path):
    for name, run in (("out.pdf", as_a_process), ("out.CSV", riskapp), ("out.xlsx", riskapp)):
        finished = run("report", CHEMICAL_PLANT, "-o", tmp_path / name, "--codes-only")
        assert (finished.returncode, "note: " in finished.stderr) == (0, name == "out.CSV")
    riskapp("report", CHEMICAL_PLANT, "-o", tmp_path / "brief.pdf", "--brief")
    assert len(PdfReader(tmp_path / "brief.pdf").pages) == 1
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "out.pdf").pages)
    assert "186.0" in text and "Production manager" not in text
    assert "186.03" in (tmp_path / "out.CSV").read_text(encoding="utf-8-sig")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames[0] == "Worksheet"
    riskapp("report", CHEMICAL_PLANT, "-o", tmp_path / "appendix.xlsx", "--calculation")
    assert openpyxl.load_workbook(tmp_path / "appendix.xlsx", read_only=True).sheetnames[0] == "Contents"


def test_a_report_never_overwrites_its_own_input(riskapp, tmp_path):
    sheet = tmp_path / "fmea.csv"
    sheet.write_bytes(original := (SAMPLES / "persian.csv").read_bytes())
    assert "would overwrite" in riskapp("report", sheet, "-o", sheet).stderr
    assert sheet.read_bytes() == original
