"""How large a study may be. Files and forms are held to the same limits."""

from dataclasses import dataclass

from surveys.errors import InputError

MEGABYTE = 1024 * 1024


@dataclass(frozen=True)
class Limit:
    most: int
    what: str

    def check(self, count: int, place: str = "") -> None:
        if count > self.most:
            raise InputError(f"{place}The limit is {self.most:,} {self.what}; this would make {count:,}.")


@dataclass(frozen=True)
class SizeLimit:
    most: int
    what: str

    def check(self, size: int) -> None:
        if size > self.most:
            raise InputError(f"The file is too large: the limit is {self.most // MEGABYTE} MB {self.what}.")


FAILURE_MODES = Limit(5_000, "failure modes in a study")
EXPERTS = Limit(200, "experts in a study")
RATINGS = Limit(1_000_000, "ratings in a round")
TERMS = Limit(25, "terms in a scale")
SCALES = Limit(1_000, "scales in a study")
FACTORS = Limit(8, "factors in a study")
ROUNDS = Limit(50, "rounds in a study")
TRAITS = Limit(20, "traits in a study")
STRUCTURE_LEVELS = Limit(8, "structure levels above a step")
OWN_COLUMNS = Limit(256, "columns of your own in a study")
HEADER = Limit(200, "entries in the title block")
NETWORK = Limit(200, "failure modes in a network")
FILE = SizeLimit(50 * MEGABYTE, "for a file")
PASTED_TEXT = SizeLimit(5 * MEGABYTE, "for pasted text")  # Decoding a form takes many times its size.
UNPACKED_FILE = SizeLimit(200 * MEGABYTE, "unpacked")

FEWEST_FACTORS = 2
LARGEST_AMOUNT = 1e12  # Of a weight, a rank or an impact.
CODE_LENGTH = 60
NAME_LENGTH = 500
SUGGESTIONS_LENGTH = 2_000  # Of the causes, or the failure modes, that one expert suggests beside one row.
TEXT_LENGTH = 32_000  # What a spreadsheet cell holds.
