"""Writes actions into the form: each in its row, or a line each where the form lists several in a cell."""

from collections.abc import Sequence

from surveys.worksheets.filling.cells import IS_MERGED, CellWriter
from surveys.worksheets.filling.placing import Placed
from surveys.worksheets.lines import ACTION_FIELDS, Cells
from surveys.worksheets.roles import OWN


class ActionWriter:
    def __init__(self, cells: CellWriter) -> None:
        self.cells, self.placement, self.columns = cells, cells.placement, cells.form.columns
        self.fields = [name for name in ACTION_FIELDS if name in self.columns]
        self.status_words = self._status_words() if "status" in self.columns else {}

    def _status_words(self) -> dict[str, str]:
        """The form's own word for each status. One that the import did not know says nothing."""
        column = self.columns["status"][0]
        return {
            one.old.actions[0]["status"]: text
            for one in reversed(self.placement.placed)
            if len(one.old.actions) == 1 and f"{OWN} {column.name}" not in one.old.cells
            if (text := self.cells.text(one.old_action_rows[0], column.number))
        }

    def write(self, placed: Placed) -> None:
        by_row: dict[int, tuple[list[Cells], list[Cells]]] = {}
        for side, actions in enumerate(
            (zip(placed.old_action_rows, placed.old.actions, strict=True), placed.actions)
        ):
            for row, action in actions:
                by_row.setdefault(row, ([], []))[side].append(action)
        for row, (old, new) in by_row.items():
            for name in self.fields if old != new else ():
                text = self._text(new, name)
                if text != self._text(old, name) or (name == "action" and not new):
                    self._write_cell(placed, row, name, text)

    def _text(self, actions: Sequence[Cells], name: str) -> str:
        parts = ("owner", "due") if name == "owner" and "due" not in self.columns else (name,)
        texts = [", ".join(action[part] for part in parts if part in action) for action in actions]
        if name == "status":
            texts = [self.status_words.get(text, text) for text in texts]
        if len(texts) > 1:
            texts = [" ".join(text.split()) or "–" for text in texts]
        return "\n".join(texts)

    def _write_cell(self, placed: Placed, row: int, name: str, text: str) -> None:
        cells = [(row, column.number) for column in self.columns[name]]
        sharing = self.placement.lines_in(self.cells.merge_at(*cells[0]))
        others = (one.line.actions[:1] for one in sharing if one.line and one is not placed)
        if any(self._text(actions, name) != text for actions in others):
            self.cells.refused[placed, name] = IS_MERGED
        else:
            self.cells.put_text(placed, name, cells, text)
