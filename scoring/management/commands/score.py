import json
import unicodedata
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from scoring.analysis import Analysis, results_document
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable
from scoring.common.wording import short_name
from scoring.confidence import Confidence, assess, chance_in_words
from scoring.management.files import FileCommand, printable

LONGEST_NAME = 48


class Command(FileCommand):
    help = "Print the ranking of a study file or an FMEA worksheet. Needs no database."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", dest="as_json", help="print all results as JSON")
        parser.add_argument("--confidence", action="store_true", help="add how sure the ranking is")
        super().add_arguments(parser)

    def handle(self, *args: Any, file: Path, as_json: bool, confidence: bool, **flags: Any) -> None:
        analysis = self.analyse_file(file, flags)
        assessed = assess(analysis) if confidence else None
        if as_json:
            self.stdout.write(json.dumps(_document(analysis, assessed), indent=1, allow_nan=False))
            return
        if analysis.rankings:
            self.stdout.write(
                _aligned(_ranking_table(analysis, assessed if assessed and assessed.measured else None))
            )
        for sentence in assessed.sentences if assessed else ():
            self.stdout.write(printable(sentence))
        self.show_notes(analysis)


def _document(analysis: Analysis, confidence: Confidence | None) -> dict[str, Any]:
    results = results_document(analysis)
    added = confidence.document() if confidence else {"notes": []}
    return results | added | {"notes": results["notes"] + added["notes"]}


def _ranking_table(analysis: Analysis, confidence: Confidence | None) -> DataTable:
    headline, priorities = analysis.headline, analysis.action_priority
    names = dict.fromkeys([headline.method.name, "fuzzy-rpn", "fuzzy-topsis", "rpn-mean"])
    shown = [analysis.rankings[name] for name in names]
    columns = [Column("Rank", 0), *MODE_COLUMNS]
    columns += [each.method.column for each in shown]
    columns += [Column("Priority")] * bool(priorities)
    columns += [Column("Experts", 0)] * analysis.panel.short_survey
    columns += [Column("Likely rank", 0), Column("First", 0), Column("Shortlist", 0)] * bool(confidence)
    rows = []
    for row in headline.order:
        mode = analysis.group.modes[row]
        cells: list[Cell] = [int(headline.ranks[row]), mode.code, short_name(mode.name, LONGEST_NAME)]
        cells += [float(each.scores[row]) for each in shown]
        if priorities:
            cells.append(priorities[row])
        if analysis.panel.short_survey:
            cells.append(int(analysis.group.rests_on[row]) or "agreed")
        if confidence:
            chances = confidence.by_code[mode.code]
            cells += [
                f"{chances.low}-{chances.high}",
                chance_in_words(chances.first),
                chance_in_words(chances.shortlisted),
            ]
        rows.append(cells)
    return DataTable("", columns, rows)


def _aligned(table: DataTable) -> str:
    lines = [[column.heading for column in table.columns]]
    lines += [[" ".join(printable(text).split()) for _, text in row] for row in table.shown()]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def padded(text: str, width: int, column: Column) -> str:
        gap = " " * (width - _width(text))
        return gap + text if column.numeric else text + gap

    return "\n".join("  ".join(map(padded, line, widths, table.columns)).rstrip() for line in lines)


def _width(text: str) -> int:
    return sum(
        1 + (unicodedata.east_asian_width(char) in "WF") - bool(unicodedata.combining(char)) for char in text
    )
