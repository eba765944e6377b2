"""Texts that release 1.0 wrote into the history, and the values that they become."""

from importlib import import_module

import pytest

value_of = import_module("surveys.migrations.0003_history_values").value_of


@pytest.mark.parametrize(
    ("kind", "field", "text", "value"),
    [
        (
            "expert",
            "removed",
            "name: İlker; night\nshift; email: i@example.org; language: en; weight: 1.5",
            {"name": "İlker; night\nshift", "email": "i@example.org", "language": "en", "weight": 1.5},
        ),
        (
            "expert",
            "removed",
            "name: Fitter; language: en; traits: (Age: 2; email: 1)",
            {"name": "Fitter", "language": "en", "traits": "(Age: 2; email: 1)"},
        ),
        (
            "scale",
            "added",
            "name: 10; top: 10; term 1: (label: 1; rank: 1); term 2: (label: 2; rank: 2)",
            {"name": "10", "top": 10, "term 1": "(label: 1; rank: 1)", "term 2": "(label: 2; rank: 2)"},
        ),
        ("factor", "scale", "10", "10"),
        ("failure-mode", "name", "yes", "yes"),
        ("failure-mode", "retired", "yes", True),
        ("study", "closed", "no", False),
        ("action", "owner", "", None),
    ],
)
def test_a_text_becomes_a_value(kind, field, text, value):
    assert value_of(kind, field, text) == value
