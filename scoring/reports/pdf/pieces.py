"""Cuts a long report into pieces. Typst needs about 20 kB for each table cell that it holds at once."""

from collections.abc import Iterable, Iterator

from scoring.reports.pdf.blocks import Block, Chapter

CELLS_IN_A_PIECE = 10_000
CHARACTERS_LIKE_A_CELL = 40

# Runs of pages, each {"landscape": ..., "blocks": [...]}.
Piece = list[Block]


def pieces(chapters: Iterable[Chapter]) -> list[Piece]:
    """A cut falls only between two rows of a table, so no heading is parted from what it heads."""
    cutter = _Cutter()
    for chapter in chapters:
        if chapter.blocks:
            cutter.start(chapter)
        for block in chapter.blocks:
            cutter.add(block)
    return cutter.pieces


class _Cutter:
    def __init__(self) -> None:
        self.pieces: list[Piece] = [[]]
        self._load = 0.0

    def start(self, chapter: Chapter) -> None:
        runs = self.pieces[-1]
        if not runs or chapter.new_page or runs[-1]["landscape"] != chapter.landscape:
            runs.append({"landscape": chapter.landscape, "blocks": []})

    def add(self, block: Block) -> None:
        for part in self._parts(block) if block["kind"] == "table" else [block]:
            self.pieces[-1][-1]["blocks"].append(part)

    def _parts(self, table: Block) -> Iterator[Block]:
        rows: list[Block] = []
        for row in table["rows"]:
            if rows and self._load > CELLS_IN_A_PIECE:
                yield table | {"rows": rows}
                self.pieces.append([self.pieces[-1][-1] | {"blocks": []}])
                rows, self._load = [], 0
            rows.append(row)
            self._load += len(row["cells"]) + len(str(row["cells"])) / CHARACTERS_LIKE_A_CELL
        yield table | {"rows": rows}
