import pytest

from scoring.meeting.priorities import prioritise
from scoring.meeting.shortlist import is_settled
from surveys.common.editing import editing
from surveys.domain.snapshot import Agreed
from surveys.history.erasure import erase
from surveys.history.identity import identity_of
from surveys.rounds.agreeing import agree
from tests.site import fields_of, fresh, snapshot_of, store, url
from tests.studies import analysis_of, document
from tests.surveys.history.scanning import holds, readable
from tests.surveys.meeting.room import Room, cell_key, worked_out

# Each row's (S, O, D) from four experts. The shortlist has two places: TOP, and X or Y.
ROWS = {
    "TOP": [(10, 10, 10)] * 4,
    "X": [(8, 6, 8), (8, 9, 8), (8, 8, 8), (8, 10, 8)],
    "Y": [(8, 8, 8), (8, 8, 8), (8, 8, 8), (8, 8, 8)],
    "CAMPS": [(1, 1, 2), (1, 1, 2), (1, 1, 8), (1, 1, 8)],
    "PRIORITY": [(9, 1, 5), (9, 2, 5), (9, 2, 5), (9, 2, 5)],
    "NEAR": [(2, 2, 2), (3, 2, 2), (3, 2, 2), (4, 2, 2)],
    "LONE": [(1, 2, 2), (1, 2, 2), (1, 2, 2), (5, 2, 2)],
}
NAMES = ["Nightfitter", "Daywelder", "نگهبان شب", "Storekeeper"]


def survey():
    ratings = {f"E{at + 1}": {row: given[at] for row, given in ROWS.items()} for at in range(4)}
    found = document(ratings, settings={"shortlist": 2})
    for expert, name in zip(found["experts"], NAMES, strict=True):
        expert["name"] = name
    for response, text in zip(found["rounds"][0]["responses"], ("Daywelder saw it", "Private"), strict=False):
        response["comments"] = {"X": text}
    return found


@pytest.fixture
def study(plant):
    return store(plant, survey())


def test_the_agenda_starts_with_what_matters_and_sets_aside_what_is_settled():
    found = prioritise(analysis_of(survey()))
    reasons = {topic[:2]: topic.reasons for topic in found.topics}
    assert next(iter(reasons)) == ("X", "O")
    assert reasons == {
        ("X", "O"): ("shortlist",),
        ("CAMPS", "D"): ("camps",),
        ("PRIORITY", "O"): ("priority",),
        ("LONE", "S"): (),
    }
    assert ("NEAR", "S", "3") in found.settled and len(found.settled) == 3 * len(ROWS) - len(reasons)
    assert is_settled(found, [("CAMPS", "D"), ("LONE", "S")])
    assert not is_settled(found, [("X", "O")]) and not is_settled(found, [("NEW", "S")])


def test_one_experts_ratings_are_no_survey():
    found = prioritise(analysis_of(document({"E1": {"A": (1, 1, 1), "B": (9, 9, 9)}})))
    assert [topic[:2] for topic in found.topics] == [(row, factor) for row in "AB" for factor in "SOD"]
    assert not found.settled and not is_settled(found, [])


def test_the_agenda_fits_the_time_and_can_be_edited(facilitator, study):
    short = worked_out(facilitator, url("meeting", study) + "?minutes=8")
    assert (fields_of(short)["cell"], short.context["no_time_for"]) == ([cell_key(study, "X", "O")], 2)

    room = Room(facilitator, study, [("X", "O"), ("LONE", "S"), ("CAMPS", "D")])
    room.do("ask")
    room.post("agenda", add="NEAR", factor="S")
    room.post("agenda", up=cell_key(study, "NEAR", "S"))
    for cell in (("LONE", "S"), ("X", "O")):  # The second has been put to the vote.
        room.post("agenda", remove=cell_key(study, *cell))
    assert room.meeting.round.cells == [["X", "O"], ["NEAR", "S"], ["CAMPS", "D"]]

    page = worked_out(facilitator, url("agenda", study, room.id)).context
    room.post("agenda", accept="an older list")
    assert not room.meeting.decisions.exists()
    room.post("agenda", accept=page["settled_key"])
    agreed = snapshot_of(study).rounds[-1].agreed
    assert sum(map(len, agreed.values())) == 16 and agreed["NEAR"].keys() == {"O", "D"}

    room.post("agenda", show=page["comments"][0][1])
    assert "saw it" not in room.page().text
    room.do("reveal")
    assert room.page().context["earlier"].comments == ["(name withheld) saw it"]


def test_the_shortlist_and_the_minutes_tell_what_the_meeting_did(facilitator, viewer, study):
    room = Room(facilitator, study, [("X", "O"), ("CAMPS", "D"), ("LONE", "S"), ("NEAR", "S")])
    address = url("meeting-shortlist", study, room.id)
    assert not worked_out(facilitator, address).context["settled"]
    room.do("ask")
    room.votes(E1="3", E2="9", E3=None)
    room.do("reveal", "vote-again")
    room.votes(E1="3", E2="3")
    room.do("reveal")
    room.agree("3", "Nightfitter showed the log <b>#panic()</b>")
    room.do("record-action", row="X", description="Fit a guard", owner="Nightfitter", due="2031-01-31")
    now = worked_out(facilitator, address).context
    assert ([place["name"] for place in now["places"]], now["left"], now["settled"]) == (
        ["Failure TOP", "Failure Y"],
        ["Failure X"],
        True,
    )
    room.do("ask", "reveal")
    room.do("park", reason="Ask Nightfitter")
    room.do("ask")
    room.votes(E1="2")
    room.do("end")

    def minutes():
        found = room.page("minutes").context["minutes"]
        return found.attendees, {table.title: [row[1:] for row in table.rows] for table in found.tables}

    attendees, tables = told = minutes()
    assert attendees == NAMES[:3]
    assert tables["Agreed ratings"][0][:3] == [
        "Occurrence",
        "3",
        "Vote 1: 3 (×1), 9 (×1), cannot judge (×1)\nVote 2: 3 (×2)",
    ]
    assert [row[:2] for row in tables["Parked"]] == [["Detection", "No votes"], ["Severity", "2 (×1)"]]
    assert [row[1] for row in tables["The shortlist"]] == ["Same", "New", "Left; was 2"]
    with editing(study, None):
        agree(study, None, {(study.failure_modes.get(code="X"), study.factors.get(code="O")): Agreed("10")})
    assert minutes() == told

    def names_them(client, query=""):
        pages = (client.get(url(route, study, room.id) + query) for route in ("minutes", "minutes-pdf"))
        texts = [readable(page.content) for page in pages]
        assert all(holds(text, "#panic()") for text in texts)
        return [bool(holds(text, "Nightfitter")) for text in texts]

    assert names_them(facilitator) == [True, True]
    assert names_them(facilitator, "?experts=codes") == names_them(viewer) == [False, False]
    erase(identity_of(fresh(study).experts.get(code="E1")), facilitator.user, in_wording=False)
    assert names_them(facilitator) == [False, False]
