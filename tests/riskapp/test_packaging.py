import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from zipfile import ZipFile

import pytest
from hatchling.builders.wheel import WheelBuilder

from benchmarks.installation import CHECKOUT, Installation, wait_for
from benchmarks.visitor import Visitor
from tests.installations import create_first_account


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    builder = WheelBuilder(str(CHECKOUT))
    return next(builder.build(directory=str(tmp_path_factory.mktemp("wheel")), versions=["standard"]))


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    """In an environment of its own, which borrows the dependencies and cannot see the checkout."""
    folder = tmp_path_factory.mktemp("installed")
    venv.create(folder / "venv", symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "venv/bin/python"]
    subprocess.run([*pip, "install", "--quiet", "--no-index", "--no-deps", "--no-compile", wheel], check=True)
    [packages] = folder.glob("venv/lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    variables = {"PYTHONPATH": "", "RISKAPP_DATA_DIR": "", "XDG_DATA_HOME": str(folder / "home")}
    with Installation(folder, **variables) as installation:
        installation.command = [str(folder / "venv/bin/riskapp")]
        yield installation


def test_the_wheel_holds_every_file_of_the_packages(wheel):
    packed = set(ZipFile(wheel).namelist())
    files = {
        "riskapp/" * (folder in ("templates", "static")) + path.relative_to(CHECKOUT).as_posix()
        for folder in ("riskapp", "surveys", "scoring", "templates", "static")
        for path in (CHECKOUT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert files - packed == set()
    assert {".html", ".css", ".js", ".json", ".typ", ".po"} <= {Path(name).suffix for name in packed}


def test_the_installed_command_serves_the_demo_from_the_users_data_folder(installed):
    server = installed.serve("--demo")
    with Visitor(installed.port) as owner:
        create_first_account(owner, server.output)
        assert "Fuzzy RPN" in owner.get("/studies/1/ranking/").text
        assert owner.get("/static/common/riskapp.css").status == 200
        assert "Başla" in owner.get("/studies/1/preview/tr/").text
    wait_for(lambda: "is done" in server.output)
    assert (installed.folder / "home/riskapp/riskapp.sqlite3").exists()


def test_the_installed_command_writes_a_pdf_of_its_own_example(installed):
    [example] = installed.folder.glob("venv/lib/*/site-packages/surveys/examples/chemical-plant.study.json")
    assert installed.run("report", example, "-o", "report.pdf").returncode == 0
    assert (installed.folder / "report.pdf").read_bytes().startswith(b"%PDF")
