import pytest

from scoring.reports import files
from tests.site import store
from tests.studies import document

NAME, ADDRESS = "Night supervisor", "nights@example.org"


@pytest.fixture
def small(plant):
    """E1 is also mentioned in a comment and owns an action."""
    study = document({"E1": {"FM1": (9, 5, 4), "FM2": (3, 3, 3)}, "E2": {"FM1": (8, 5, 4), "FM2": (4, 3, 3)}})
    study["experts"][0] |= {"name": NAME, "email": ADDRESS}
    study["rounds"][0]["responses"][1]["comments"] = {"FM1": f"Ask the {NAME.lower()}, {ADDRESS}"}
    study["actions"] = [{"failure_mode": "FM1", "description": "Guard", "owner": NAME, "due": "2020-01-01"}]
    return store(plant, study)


@pytest.fixture
def large(small, transactional_db, monkeypatch):
    """The same, past a lowered threshold."""
    monkeypatch.setattr(files, "MOST_MODES_AT_ONCE", 1)
    return small
