"""A study's terms as a form has them, and back."""

import math
from collections.abc import Mapping, Sequence

from surveys.worksheets.lines import RatedFactor, with_rank
from surveys.worksheets.scales import SheetScale
from surveys.worksheets.values import folded, is_bare_number, number_in


class FormScale:
    def __init__(self, factor: RatedFactor, scale: SheetScale | None, heading: str, *, is_ours: bool) -> None:
        self.factor, self.scale, self.heading = factor, scale, heading
        self.written: dict[str, str | float | None] = {
            label: with_rank(label, rank) if is_ours else self._written(label)
            for label, rank in factor.ranks.items()
        }
        self._labels: dict[str | float, str] = {folded(label): label for label in factor.ranks}
        self._labels |= {_key(str(value)): label for label, value in reversed(self.written.items()) if value}

    def label(self, typed: str) -> str:
        """Of the term that a cell stands for. A cell that stands for none keeps its text."""
        return self._labels.get(_key(typed), typed)

    def same_as(self, label: str) -> str:
        """The first of the terms that the form writes alike."""
        return self.label(str(value)) if (value := self.written[label]) else label

    def number(self, label: str) -> float | None:
        """What the form's RPN multiplies."""
        text = str(self.written.get(label) or label)
        return self.scale.typed(text) if self.scale and self.scale.words else number_in(text)

    def spell_like(self, cells: Sequence[str]) -> None:
        """Where the form says “8 - High”, so does an 8 that is written into it."""
        worded: Mapping[object, str] = {number_in(text): text for text in cells if not is_bare_number(text)}
        if len(worded) > len(set(cells)) / 2:
            self.written = {
                label: value and worded.get(value, value) for label, value in self.written.items()
            }

    def _written(self, label: str) -> str | float | None:
        scale, rank = self.scale, self.factor.ranks[label]
        if scale and scale.words:
            return self._word(label, scale)
        number = number_in(label) if is_bare_number(label) else math.floor(rank + 0.5)
        if scale is None or number is None:
            return number
        if scale.reverse and (number == rank or not is_bare_number(label)):
            number = scale.rank(number)
        # Otherwise the top was only guessed from the ratings that the form has so far.
        is_stated = bool(scale.meanings) or str(scale.top) in self.heading
        return None if number < 1 or (is_stated and number > scale.top) else number

    def _word(self, label: str, scale: SheetScale) -> str | None:
        if position := scale.typed(label):
            return scale.words[int(position) - 1]
        labels = list(self.factor.ranks)
        if len(labels) == len(scale.words) and not any(map(scale.typed, labels)):
            return scale.words[sorted(labels, key=self.factor.ranks.__getitem__).index(label)]
        return None if is_bare_number(label) else label


def _key(text: str) -> str | float:
    number = number_in(text)
    return folded(text) if number is None else number
