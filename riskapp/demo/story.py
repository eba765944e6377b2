"""What the invented team says and does. The worksheet's rows are in worksheet.csv."""

from datetime import date, timedelta
from typing import Any

from surveys.domain.snapshot import Action

PLANT = "Demo plant (invented)"
TITLE = "Sparkling water line: process FMEA"
SOURCE = "Invented for this demo. The plant does not exist, and the experts' answers are simulated."
INTRODUCTION = "This is a demo with an invented plant. Answer as you like."
TITLE_BLOCK = {
    "FMEA number": "DEMO-001 (invented)",
    "Product": "Sparkling water, 750 ml glass bottle",
    "Process": "Bottling line 2",
    "Responsible": "Quality department",
}

# Each role, and by how many points it tends to rate above the others.
PANEL = {
    "Process engineer (simulated)": -0.2,
    "Quality engineer (simulated)": 0.4,
    "Line operator (simulated)": 0.0,
    "Maintenance technician (simulated)": 0.2,
    "Laboratory technician (simulated)": 0.0,
    "Shift leader (simulated)": -0.4,
}

# By expert, then by row.
COMMENTS = {
    "E2": {"FM30": "The first bottle is right. The old labels come later, from the back of the magazine."},
    "E3": {"FM22": "After a burst I cannot tell which bottles were next to it."},
    "E4": {"FM5": "The inner nozzles cannot be seen from the floor.", "FM24": "Head 7 slips most often."},
    "E5": {"FM11": "The result takes three days. By then the batch has left."},
}

MEETING_LASTS = timedelta(minutes=45)
# Row, factor, the rating agreed (None where the cell is parked), and the reason.
MEETING = (
    ("FM22", "O", "5", "The filler's log shows about one burst in 400 bottles on restarts."),
    ("FM22", "D", "8", "Nobody can see a splinter in a full bottle."),
    ("FM5", "S", "10", "An injury with no warning."),
    ("FM5", "D", "7", "Only the outer jets can be seen."),
    ("FM11", "D", "7", "The laboratory's result comes after the batch has left."),
    ("FM24", "O", "6", "The torque records show one loose cap in 80."),
    ("FM30", "D", "7", "Checking the first bottle misses old labels further back."),
    ("FM13", "O", None, "Read the cleaning logs first."),
)

# What the finished actions changed: the ranks that the experts' new answers scatter around.
AFTER_ACTION = {("FM22", "O"): 3, ("FM22", "D"): 3, ("FM24", "O"): 3, ("FM24", "D"): 3}


def actions(today: date) -> list[Action]:
    """In every state, and owned by departments. Their dates follow the day on which the demo is loaded."""

    def day(days: int) -> date:
        return today + timedelta(days)

    def action(row: str, text: str, owner: str, due: int, **more: Any) -> Action:
        return Action(row, text, owner, day(due), **more)

    done: dict[str, Any] = {"status": "done", "reported_on": today}
    verified = done | {"verified_by": "Quality manager (simulated)", "verified_on": today}
    # fmt: off
    return [
        action("FM22", "Ramp up the pressure, and flush and reject automatically after a burst",
               "Electrics", 0, evidence="In 20 test bursts, every nearby bottle was rejected.", **verified),
        action("FM24", "Fit magnetic clutches that record the torque of each cap",
               "Fitters", 0, evidence="No loose cap in a trial of 15,000 bottles.", **verified),
        action("FM34", "Read each code with a camera",
               "Electrics", 7, evidence="The camera is fitted, and rejects all test bottles.", **done),
        action("FM5", "Fit a flow sensor to each rinse nozzle", "Fitters", 21, status="in-progress"),
        action("FM11", "Stop the line when the UV dose is too low", "Utilities", -5),
        action("FM30", "Scan the barcode of each label", "Electrics", 14, proposed_due=day(35)),
        action("FM13", "Lock the time of the last rinse", "Utilities", 30),
        action("FM32", "Buy a second air dryer", "Packing", 45,
               status="dropped", evidence="Moving the present dryer costs less."),
    ]
    # fmt: on
