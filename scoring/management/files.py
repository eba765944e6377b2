"""What `score` and `report` share: reading a study from a file, with no database."""

import sys
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from scoring.analysis import Analysis, analyse
from surveys.errors import InputError
from surveys.studyfile.reading import read_bytes
from surveys.worksheets import read_any
from surveys.worksheets.flags import add_worksheet_flags, options_from_flags


def printable(text: str) -> str:
    """Users' text must not carry control codes to the terminal."""
    return "".join(
        " " if (ord(char) < 32 and char != "\n") or 127 <= ord(char) < 160 else char for char in text
    )


class FileCommand(BaseCommand):
    requires_system_checks = []
    suppressed_base_arguments = {
        *(
            "--version",
            "--verbosity",
            "--settings",
            "--pythonpath",
            "--traceback",
            "--no-color",
            "--force-color",
        )
    }

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a study file or an FMEA worksheet")
        add_worksheet_flags(parser)

    def analyse_file(self, file: Path, flags: dict[str, Any]) -> Analysis:
        try:
            options = options_from_flags(flags)
            study = read_any(read_bytes(file), file.name, options=options, warn=self.warn, tell=self.tell)
        except InputError as error:
            raise CommandError(printable(f"{file}: {error}")) from None
        return analyse(study)

    def show_notes(self, analysis: Analysis) -> None:
        for note in analysis.notes:
            self.tell(note)

    def tell(self, message: str) -> None:
        self.stderr.write(printable(f"note: {message}"), style_func=str)

    def warn(self, message: str) -> None:
        print(printable(f"warning: {message}"), file=sys.stderr)
