from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from scoring.analysis import Analysis
from scoring.analysis.lines import fmea_of
from scoring.exchange.filling import fill_form
from scoring.management.files import FileCommand, printable
from scoring.reports import (
    ReportOptions,
    answers_csv,
    calculation_xlsx,
    pdf_brief,
    pdf_report,
    ranking_csv,
    xlsx_report,
)
from scoring.reports.anonymity import as_shown
from surveys.errors import InputError
from surveys.studyfile.reading import read_bytes
from surveys.worksheets import Options, is_study_file
from surveys.worksheets.filling.opening import read_form
from surveys.worksheets.flags import options_from_flags


class Command(FileCommand):
    help = "Write the report of a study file or an FMEA worksheet. Needs no database."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("-o", "--output", type=Path, required=True, metavar="OUT", help="ends in .pdf, .csv or .xlsx")
        add("--codes-only", action="store_true", help="show experts by code, without their names")
        add("--brief", action="store_true", help="with .pdf: only the brief for management")
        add("--answers", action="store_true", help="with .csv: the raw answers instead of the ranking")
        add("--calculation", action="store_true", help="with .xlsx: every table behind the ranking")
        add("--into", type=Path, metavar="FORM", help="fill a copy of this workbook; --sheet names its sheet")
        add("--agreed-only", action="store_true", help="with --into: leave out ratings that are not agreed")
        super().add_arguments(parser)

    def handle(
        self, *args: Any, file: Path, output: Path, codes_only: bool, answers: bool, **flags: Any
    ) -> None:
        for source in filter(None, (file, flags["into"])):
            if _is_same(output, source):
                raise CommandError(f"{output}: the report would overwrite the file that it is made from.")
        options = ReportOptions(names=not codes_only, issued=date.today())  # noqa: DTZ011
        if flags["brief"] and output.suffix.lower() != ".pdf":
            raise CommandError(f"{output}: with --brief, the name must end in .pdf.")
        if flags["calculation"] and (output.suffix.lower() != ".xlsx" or flags["into"]):
            raise CommandError(f"{output}: --calculation needs a name that ends in .xlsx, and no --into.")
        if flags["into"]:
            self._fill(file, flags["into"], output, options, flags)
            return
        if flags["agreed_only"]:
            raise CommandError("--agreed-only goes with --into.")
        csv = answers_csv if answers else lambda analysis, options: ranking_csv(analysis)
        pdf = pdf_brief if flags["brief"] else pdf_report
        xlsx = calculation_xlsx if flags["calculation"] else xlsx_report
        write = {".pdf": pdf, ".xlsx": xlsx, ".csv": csv}.get(output.suffix.lower())
        if write is None:
            raise CommandError(f"{output}: the report's name must end in .pdf, .csv or .xlsx.")
        analysis = self.analyse_file(file, flags)
        _save(output, write(analysis, options))
        if write is csv:
            self.show_notes(analysis)

    def _fill(
        self, file: Path, form: Path, output: Path, options: ReportOptions, flags: dict[str, Any]
    ) -> None:
        if output.suffix.lower() not in (".xlsx", ".xlsm"):
            raise CommandError(f"{output}: with --into, the name must end in .xlsx or .xlsm.")
        try:
            analysis, reading = self._study_and_reading(file, form, flags)
            fmea = fmea_of(as_shown(analysis, options).study, analysis.worksheet)
            content = read_bytes(form)
            read = read_form(
                content, form.name, fmea.only_agreed() if flags["agreed_only"] else fmea, reading
            )
            filled = fill_form(content, read)
        except InputError as error:
            raise CommandError(printable(f"{form}: {error}")) from None
        _save(output, filled.content)
        for note in (*filled.summary, *filled.notes):
            self.tell(note)
        if output.suffix.lower() != filled.ending:
            self.warn(
                f"{output}: Excel opens this kind of workbook only if its name ends in {filled.ending}."
            )
        if not options.names:
            self.warn("Names that the form itself holds are still in it.")

    def _study_and_reading(self, file: Path, form: Path, flags: dict[str, Any]) -> tuple[Analysis, Options]:
        """The reading flags describe the form. If FILE is another worksheet, only --sheet does."""
        if _is_same(file, form):
            return self.analyse_file(file, flags), options_from_flags(flags)
        if _holds_a_study(file):
            return self.analyse_file(file, {}), options_from_flags(flags)
        return self.analyse_file(file, flags | {"sheet": None}), Options(sheet=flags["sheet"])


def _is_same(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and one.samefile(other)


def _holds_a_study(file: Path) -> bool:
    try:
        return is_study_file(read_bytes(file), file.name)
    except InputError as error:
        raise CommandError(printable(f"{file}: {error}")) from None


def _save(output: Path, content: bytes) -> None:
    try:
        output.write_bytes(content)
    except OSError as error:
        raise CommandError(f"{output}: the report cannot be written: {error.strerror}.") from None
