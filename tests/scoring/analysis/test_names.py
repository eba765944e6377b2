import pytest

from scoring.ranking.risks import list_risks
from surveys.domain.names import distinct_names
from surveys.domain.snapshot import FailureMode
from tests.studies import analysis_of, document


def test_rows_of_one_failure_mode_are_ranked_under_names_that_tell_them_apart():
    study = document({"E1": {"A": (7, 4, 3), "B": (7, 2, 6), "C": (5, 3, 2)}})
    rows = [
        ("Too much caustic", "Valve sticks"),
        ("Too much caustic", "Meter drifts"),
        ("Cap loose", "Slips"),
    ]
    for mode, (name, cause) in zip(study["failure_modes"], rows, strict=True):
        mode |= {"name": name, "cause": cause}
    analysis = analysis_of(study)
    assert [mode.name for mode in analysis.group.modes] == [
        *("Too much caustic (Valve sticks)", "Too much caustic (Meter drifts)", "Cap loose")
    ]
    assert analysis.study.failure_modes[0].name == "Too much caustic"


@pytest.mark.parametrize(
    ("rows", "added"),
    [
        ([{"cause": "Wear", "effect": "Fire"}, {"cause": "Heat", "effect": "Slip"}], ["", ""]),
        ([{"effect": "Fire"}, {"effect": "Slip"}, {"name": "Jam"}], ["Fire", "Slip", ""]),
        ([{"cause": "Wear", "step": "Fill"}, {"cause": "wear ", "step": "Cap"}], ["Fill", "Cap"]),
        ([{"effect": "Fire"}, {}], ["Fire", ""]),
        (
            [{"step": "Fill", "effect": "Fire"}, {"step": "Fill", "effect": "Slip"}, {"effect": "Waste"}],
            ["Fire", "Slip", "Waste"],
        ),
        (
            [
                {"step": "Fill", "effect": "Fire"},
                {"step": "Fill", "effect": "Slip"},
                {"step": "Cap", "effect": "Slip"},
            ],
            ["Fill – Fire", "Fill – Slip", "Cap"],
        ),
        ([{"structure": ("Line 1",)}, {"structure": ("Line 2",)}], ["Line 1", "Line 2"]),
        ([{"detection": "Look"}, {"detection": "Weigh"}], ["R0", "R1"]),
        ([{"effect": "Fire"}, {"effect": "Slip", "retired": True}], ["", "Slip"]),
    ],
)
def test_only_rows_that_look_alike_get_more_than_their_name(rows, added):
    modes = [FailureMode(f"R{at}", **{"name": "Leak"} | row) for at, row in enumerate(rows)]
    assert [name.partition(" – ")[2] for name in distinct_names(modes).values()] == added


def test_rows_that_differ_only_in_their_effect_are_ranked_under_it():
    study = document({"E1": {"A": (9, 4, 3), "B": (4, 4, 3)}})
    for mode, effect in zip(study["failure_modes"], ("Fire", "Slip"), strict=True):
        mode |= {"name": "Leak", "cause": "Wear", "effect": effect}
    analysis = analysis_of(study)
    assert [mode.name for mode in analysis.group.modes] == ["Leak – Fire (Wear)", "Leak – Slip (Wear)"]
    assert [risk.name for risk in list_risks(analysis)] == ["Leak – Fire", "Leak – Slip"]
