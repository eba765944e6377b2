"""A small open study with steps, a shared severity, and one row of long texts."""

from tests.studies import FACTORS, document

LONG = {
    "name": "The filling valve closes too late, so the drum is overfilled and product runs over its rim",
    "effect": "Product reaches the floor and the drain. The line stops for cleaning, an operator may slip or "
    "breathe the vapour, and the customer receives a drum with a stained label and the wrong weight.",
    "cause": "The seat of the valve is worn by abrasive batches, and the actuator is slow in cold weather",
    "prevention": "The seat is replaced every six months, and the air dryer is serviced before each winter",
    "detection": "Each drum is weighed after filling, and the operator looks at the rim before it is closed",
}
ROWS = [
    (
        "Filling",
        {"name": "نشت مخزن (T-101)", "effect": "Spill", "cause": "Conta aşınması", "detection": "Alarm"},
    ),
    ("Filling", LONG),
    ("Sealing", {"name": "Leaks", "cause": "Cap is loose"}),
    ("Sealing", {"name": "Leaks", "cause": "Cap is cracked", "shares": {"S": "FM3"}}),
    ("Labelling", {"name": "Label missing"}),
]
SCALES = ["Severity 1-10, process", "Occurrence 1-10", "Detection 1-10, design"]


def worksheet(language="en", **more):
    return (
        document(
            {},
            version=2,
            factors=[
                {"code": code, "name": name, "scale": scale}
                for (code, name), scale in zip(FACTORS.items(), SCALES, strict=True)
            ],
            failure_modes=[{"code": f"FM{n}", "step": step, **row} for n, (step, row) in enumerate(ROWS, 1)],
            experts=[{"code": f"E{n}", "name": f"Expert {n}", "language": language} for n in (1, 2, 3)],
        )
        | more
    )
