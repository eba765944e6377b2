"""Every change to a worksheet. Call these inside `editing`. Rows are named by their codes.

Each raises an InputError that names the place and the cause.
"""

from surveys.editor.changes.cells import ConflictError, Edit, accept_imported, accept_panel, set_cells
from surveys.editor.changes.correcting import correct_cells, follow_severity
from surveys.editor.changes.headings import add_own_column, remove_own_column, rename_own_column, set_header
from surveys.editor.changes.pasting import paste_rows
from surveys.editor.changes.rows import (
    add_rows,
    duplicate,
    insert_below,
    move,
    remove_rows,
    restore_rows,
    retire_rows,
    split,
)
from surveys.editor.changes.sharing import SEVERITY, reword, share, unshare
from surveys.editor.changes.texts import SPANNING, CellError, find_rows, rewrite, texts_of, with_texts

__all__ = [
    "SEVERITY",
    "SPANNING",
    "CellError",
    "ConflictError",
    "Edit",
    "accept_imported",
    "accept_panel",
    "add_own_column",
    "add_rows",
    "correct_cells",
    "duplicate",
    "find_rows",
    "follow_severity",
    "insert_below",
    "move",
    "paste_rows",
    "remove_own_column",
    "remove_rows",
    "rename_own_column",
    "restore_rows",
    "retire_rows",
    "reword",
    "rewrite",
    "set_cells",
    "set_header",
    "share",
    "split",
    "texts_of",
    "unshare",
    "with_texts",
]
