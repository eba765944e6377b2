"""A small worksheet with spans, and ways to look at it."""

from surveys.editor.ratings import Ratings
from tests.site import fresh, snapshot_of, store, url
from tests.studies import example

ROWS = [
    ("Fill", "Leak", "Spill", "Worn seal"),
    ("Fill", "Leak", "Spill", "Loose clamp"),
    ("Fill", "Overfill", "Spill", "Stuck valve"),
    ("Cap", "Cross thread", "Returns", "Bent chuck"),
]
PANEL = [{"FM1": "9 2 3", "FM2": "4 5 5", "FM3": "9 6 5"}, {"FM1": "9 4 3"}]


def worksheet(plant, rows=ROWS, answers=(), **more):
    """On 1-10 scales. Each of `answers` is an expert's {row: "S O D"}."""
    modes = [
        {"code": f"FM{number}"} | dict(zip(("step", "name", "effect", "cause"), row, strict=True))
        for number, row in enumerate(rows, start=1)
    ]
    responses = [
        {
            "expert": f"E{number}",
            "ratings": {code: dict(zip("SOD", said.split(), strict=False)) for code, said in given.items()},
        }
        for number, given in enumerate(answers, start=1)
    ]
    terms = [{"label": str(rank), "rank": rank, "description": f"Level {rank}"} for rank in range(1, 11)]
    names = {"S": "Severity", "O": "Occurrence", "D": "Detection"}
    document = {key: example()[key] for key in ("format", "version", "plant", "title")} | {
        "scales": [{"name": "Ten", "terms": terms}],
        "factors": [{"code": code, "name": name, "scale": "Ten"} for code, name in names.items()],
        "failure_modes": modes,
        "experts": [{"code": each["expert"], "name": f"Expert {each['expert']}"} for each in responses],
        "rounds": [{"responses": responses}] if responses else [],
    }
    return store(plant, document | more)


def column(study, name):
    return [getattr(mode, name) for mode in snapshot_of(study).failure_modes]


def rated(study, factor="S", after_action=False):
    """Each row's rating, with a star where it is agreed."""
    ratings = Ratings.of(fresh(study))
    found = (ratings.get(code, factor, after_action=after_action) for code in column(study, "code"))
    return " ".join((rating.label or "-") + "*" * bool(rating.agreed_in) for rating in found)


def cells(client, study, key, **asked):
    sheet = client.get(url("modes", study), asked).context["sheet"]
    found = (cell for line in sheet.lines for cell in line.cells if cell.column.key == key)
    return [(cell.text, cell.lines, cell.state) for cell in found]
