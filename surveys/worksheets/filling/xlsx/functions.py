"""The operators and functions that FMEA forms use. Any doubt raises `NotComputable`."""

import math
import operator
import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from surveys.worksheets.files.grid import number_text
from surveys.worksheets.filling.xlsx.sheet import LONGEST_TEXT, ErrorValue, Value

Range = list[list[Value]]  # Rows of cells.
Operand = Value | Range
COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow}
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,15})?")


class NotComputable(Exception):  # noqa: N818
    """The spreadsheet will have to work it out."""


class _Failed(Exception):  # noqa: N818
    """The spreadsheet would show an error."""


def apply(function: Callable[..., Any], *arguments: Operand) -> Operand:
    try:
        result = function(*arguments)
    except (_Failed, ArithmeticError):
        return ErrorValue("#VALUE!")
    except (TypeError, ValueError, LookupError):
        raise NotComputable from None
    return float(result) if type(result) is int else result


def operate(sign: str, left: Operand, right: Operand) -> Operand:
    if sign in ARITHMETIC:
        return apply(lambda: ARITHMETIC[sign](_number(left), _number(right)))
    if sign == "&":
        return apply(_joined, left, right)
    return apply(lambda: _compare(sign, _sound(left), _sound(right)))


def single(operand: Operand) -> Value:
    if not isinstance(operand, list):
        return operand
    if len(operand) != 1 or len(operand[0]) != 1:
        raise NotComputable
    return operand[0][0]


def _sound(operand: Operand) -> Value:
    if isinstance(value := single(operand), ErrorValue):
        raise _Failed
    return value


def _number(operand: Operand) -> float:
    value = _sound(operand)
    if isinstance(value, str) and not _PLAIN_NUMBER.fullmatch(value):
        # Whether “3,5” or “1 May” is a number depends on the computer's language.
        raise NotComputable if any(map(str.isdigit, value)) else _Failed
    return float(value or 0)


def _joined(*operands: Operand) -> str:
    values = list(map(_sound, operands))
    text = "".join(
        str(one).upper()
        if isinstance(one, bool)
        else number_text(one)
        if isinstance(one, float)
        else one or ""
        for one in values
    )
    if len(text) > LONGEST_TEXT:
        raise _Failed
    return text


def _compare(sign: str, left: Value, right: Value) -> bool:
    def key(value: Value, other: Value) -> tuple[int, Any]:
        """Numbers come before text, and text before TRUE and FALSE. A blank is of the other's kind."""
        value = type(other or 0.0 if other is None else other)() if value is None else value
        return (1, value.casefold()) if isinstance(value, str) else (2 * isinstance(value, bool), value)

    return COMPARISONS[sign](key(left, right), key(right, left))


def _cells(operands: tuple[Operand, ...]) -> list[Value]:
    return [cell for one in operands for row in (one if isinstance(one, list) else [[one]]) for cell in row]


def _numbers(operands: tuple[Operand, ...]) -> list[float]:
    """Text and blanks in a range are passed over."""
    values = _cells(tuple(one if isinstance(one, list) else _number(one) for one in operands))
    return [value for value in map(_sound, values) if isinstance(value, float)]


def _truths(operands: tuple[Operand, ...]) -> list[bool]:
    truths = [bool(one) for one in map(_sound, _cells(operands)) if isinstance(one, float | bool)]
    if not truths:
        raise _Failed
    return truths


def _count_if(cells: Operand, condition: Operand) -> int:
    text = _joined(condition)
    sign = next((sign for sign in COMPARISONS if text.startswith(sign)), "")
    wanted: Value = text.removeprefix(sign)
    if sign == "<>" or not wanted or re.search("[*?~]", text):
        raise NotComputable
    wanted = float(text.removeprefix(sign)) if _PLAIN_NUMBER.fullmatch(text.removeprefix(sign)) else wanted
    return sum(
        type(cell) is type(wanted) and _compare(sign or "=", cell, wanted) for cell in _cells((cells,))
    )


def _look_up(wanted: Operand, table: Range, column: Operand, is_sorted: Operand = True) -> Value:
    value, is_nearest = _sound(wanted), bool(_number(is_sorted))
    sign = "<=" if is_nearest else "="
    rows = [row for row in table if type(row[0]) is type(value) and _compare(sign, row[0], value)]
    if not rows or value is None or _number(column) < 1:
        raise _Failed
    return rows[-1 if is_nearest else 0][int(_number(column)) - 1]


def _round(number: Operand, digits: Operand) -> float:
    step = Decimal(1).scaleb(-int(_number(digits)))
    return float(Decimal(number_text(_number(number))).quantize(step, ROUND_HALF_UP))


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "IF": lambda test, yes, no=False: yes if _number(test) else no,
    "IFERROR": lambda value, otherwise: otherwise if isinstance(single(value), ErrorValue) else value,
    "AND": lambda *tests: all(_truths(tests)),
    "OR": lambda *tests: any(_truths(tests)),
    "NOT": lambda test: not _number(test),
    "ISBLANK": lambda value: single(value) is None,
    "ISNUMBER": lambda value: isinstance(single(value), float),
    "SUM": lambda *values: math.fsum(_numbers(values)),
    "PRODUCT": lambda *values: math.prod(_numbers(values) or [0]),
    "MAX": lambda *values: max(_numbers(values), default=0),
    "MIN": lambda *values: min(_numbers(values), default=0),
    "AVERAGE": lambda *values: math.fsum(_numbers(values)) / len(_numbers(values)),
    "COUNT": lambda *values: sum(isinstance(cell, float) for cell in _cells(values)),
    "COUNTA": lambda *values: sum(cell is not None for cell in _cells(values)),
    "COUNTIF": _count_if,
    "VLOOKUP": _look_up,
    "ROUND": _round,
    "CONCATENATE": _joined,
}
