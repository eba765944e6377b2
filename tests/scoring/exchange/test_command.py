"""`riskapp report --into`"""

import json

import pytest
from django.core.management import CommandError, call_command

from surveys.studyfile import write_study
from tests.scoring.exchange.forms import COMPANY, opened
from tests.scoring.exchange.steps import edit, start
from tests.site import snapshot_of


def test_the_command_line_fills_a_form_that_has_no_codes(facilitator, plant, tmp_path):
    study = start(facilitator, plant)
    edit(study, ("FM2", "cause", "Swarf is trapped against the stop"), ("FM2", "rating:O", "9"))
    document = json.loads(write_study(snapshot_of(study)))
    document["failure_modes"].reverse()
    file, form, output = (tmp_path / name for name in ("study.json", "form.xlsx", "out.xlsx"))
    file.write_text(json.dumps(document))
    form.write_bytes(COMPANY)
    call_command("report", file, "-o", output, "--into", form, "--sheet", "PFMEA")
    sheet = opened(output.read_bytes(), values=True)["PFMEA"]
    assert [sheet[cell].value for cell in ("H10", "M10")] == ["Swarf is trapped against the stop", 225]
    for wrong in (["-o", form], ["-o", tmp_path / "out.pdf"], ["-o", output, "--sheet", "Line 9"]):
        with pytest.raises(CommandError):
            call_command("report", file, "--into", form, *wrong)
    assert form.read_bytes() == COMPANY
