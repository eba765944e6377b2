"""Checks that the parts of a study file fit each other: codes, labels and scales."""

from collections.abc import Collection, Iterable, Sequence
from itertools import islice

from surveys.domain import limits
from surveys.domain.rows import sharing_problems
from surveys.domain.scale_rules import Use, scale_problems
from surveys.domain.shipped_scales import IMPORTANCE, INFLUENCE, SHIPPED_SCALES
from surveys.domain.snapshot import Influence, Judgment, Network, Statements, Transition, positions
from surveys.errors import InputError
from surveys.studyfile.schema import FileRound, StudyFile

MOST_CHOICES_SHOWN = 25


def unknown(place: str, value: str, what: str, choices: Collection[str]) -> InputError:
    shown = ", ".join(islice(choices, MOST_CHOICES_SHOWN)) or "none"
    more = "…" if len(choices) > MOST_CHOICES_SHOWN else "."
    return InputError(f"{place}: “{value}” is not {what}. The choices are: {shown}{more}")


def _known(place: str, values: Iterable[str], what: str, choices: Collection[str]) -> None:
    for value in values:
        if value not in choices:
            raise unknown(place, value, what, choices)


def _unique(place: str, values: Iterable[str]) -> None:
    seen: set[str] = set()
    for position, value in enumerate(values):
        if value in seen:
            raise InputError(f"{place}[{position}]: “{value}” appears twice.")
        seen.add(value)


class References:
    def __init__(self, file: StudyFile) -> None:
        self.file = file
        self.modes = positions(file.failure_modes)
        self.factors = positions(file.factors)
        self.experts = positions(file.experts)
        self.scales = SHIPPED_SCALES | {scale.name: scale for scale in file.scales}
        self.in_network: set[str] = set()

    def check(self) -> None:
        file = self.file
        _unique("scales", (scale.name for scale in file.scales))
        _unique("factors", (factor.code for factor in file.factors))
        _unique("failure_modes", (mode.code for mode in file.failure_modes))
        _unique("experts", (expert.code for expert in file.experts))
        _unique("traits", (trait.name for trait in file.traits or ()))
        _unique("settings.merge", file.settings.merge)
        if len(file.factors) < limits.FEWEST_FACTORS:
            raise InputError(f"factors: a study needs at least {limits.FEWEST_FACTORS} factors.")
        if not file.settings.merge:
            raise InputError("settings.merge: name at least one method.")
        self._scales()
        self._factor_weights()
        self._expert_weights()
        self._expert_comparisons()
        self._follow_up()
        self._rows()
        for number, round_ in enumerate(file.rounds):
            self._round(f"rounds[{number}]", round_)
        self._network(file.network or Network())

    def _scales(self) -> None:
        file, settings = self.file, self.file.settings
        names = dict.fromkeys([*(scale.name for scale in file.scales), *SHIPPED_SCALES])
        uses: list[tuple[str, str, Use]] = [
            (f"factors[{position}].scale", factor.scale, "rating")
            for position, factor in enumerate(file.factors)
        ]
        uses.append(("settings.importance_scale", settings.importance_scale, "rating"))
        uses.append(("settings.comparison_scale", settings.comparison_scale, "comparison"))
        uses += [("scales", scale.name, "unused") for scale in file.scales]
        for place, name, use in uses:
            _known(place, [name], "a scale", names)
            scale = self.scales[name]
            for term, field, message in scale_problems(scale, use):
                where = "" if term is None else f", term “{scale.terms[term].label}”"
                raise InputError(f"Scale “{name}”{where}, {field}: {message}")

    def _factor_weights(self) -> None:
        if self.file.settings.factor_weights != "given":
            return
        for position, factor in enumerate(self.file.factors):
            if factor.weight is None:
                raise InputError(f"factors[{position}]: {factor.code} needs a weight, as they are “given”.")

    def _expert_weights(self) -> None:
        source = self.file.settings.expert_weights
        for position, expert in enumerate(self.file.experts):
            place = f"experts[{position}]"
            if source == "given" and expert.weight is None:
                raise InputError(f"{place}: {expert.code} needs a weight, as they are “given”.")
            if source == "importance" and expert.importance is None:
                raise InputError(f"{place}: {expert.code} needs an importance, as weights come from it.")
            if source == "importance" and expert.importance is not None:
                _known(f"{place}.importance", [expert.importance], "an importance", IMPORTANCE.labels)

    def _expert_comparisons(self) -> None:
        comparisons = self.file.expert_comparisons
        traits = {*comparisons.by_trait, *(trait for pair in comparisons.traits for trait in pair[:2])}
        limits.TRAITS.check(len(traits))
        self._judgments("expert_comparisons.traits", comparisons.traits, "a trait", traits)
        for trait, judgments in comparisons.by_trait.items():
            self._judgments(f"expert_comparisons.by_trait.{trait}", judgments, "an expert", self.experts)

    def _follow_up(self) -> None:
        for position, action in enumerate(self.file.actions):
            self._modes(f"actions[{position}].failure_mode", [action.failure_mode])
        for position, mode in enumerate(self.file.failure_modes):
            self._ratings(f"failure_modes[{position}].after_action", mode.after_action)

    def _rows(self) -> None:
        modes = self.file.failure_modes
        limits.OWN_COLUMNS.check(len({heading for mode in modes for heading in mode.extra}))
        for position, mode in enumerate(modes):
            _known(f"failure_modes[{position}].shares", mode.shares, "a factor", self.factors)
            self._modes(f"failure_modes[{position}].shares", mode.shares.values())
        for code, factor, problem in sharing_problems({mode.code: mode.shares for mode in modes}):
            raise InputError(f"failure_modes[{self.modes[code]}].shares.{factor}: {problem}")

    def _ratings(self, place: str, labels: dict[str, str]) -> None:
        _known(place, labels, "a factor", self.factors)
        for code, label in labels.items():
            self._labels(f"{place}.{code}", [label], self.file.factors[self.factors[code]].scale)

    def _round(self, place: str, round_: FileRound) -> None:
        self._modes(f"{place}.cells", (mode for mode, _ in round_.cells))
        _known(f"{place}.cells", (factor for _, factor in round_.cells), "a factor", self.factors)
        self._modes(f"{place}.pairs", (code for risk, _, *pair in round_.pairs for code in (risk, *pair)))
        self._modes(f"{place}.agreed", round_.agreed)
        for mode, cells in round_.agreed.items():
            self._ratings(f"{place}.agreed.{mode}", {factor: each.label for factor, each in cells.items()})
        _unique(f"{place}.responses", (response.expert for response in round_.responses))
        for position, response in enumerate(round_.responses):
            self._response(f"{place}.responses[{position}]", response)

    def _response(self, place: str, response: Statements) -> None:
        _known(f"{place}.expert", [response.expert], "an expert", self.experts)
        place = f"{place} ({response.expert})"
        self._modes(f"{place}.comments", [*response.comments, *response.shared_comments])
        self._judgments(f"{place}.factor_comparisons", response.factor_comparisons, "a factor", self.factors)
        importance = response.factor_importance
        _known(f"{place}.factor_importance", importance, "a factor", self.factors)
        self._labels(f"{place}.factor_importance", importance.values(), self.file.settings.importance_scale)
        influences = response.influences or ()
        self._links(f"{place}.influences", influences)
        _known(f"{place}.influences", (link.label for link in influences), "an influence", INFLUENCE.labels)
        for key in ("cause_comparisons", "effect_comparisons"):
            self._modes(f"{place}.{key}", getattr(response, key))
            for risk, judgments in getattr(response, key).items():
                self._judgments(f"{place}.{key}.{risk}", judgments, "a failure mode", self.modes)

    def _network(self, network: Network) -> None:
        self._modes("network.modes", network.modes or ())
        _unique("network.modes", network.modes or ())
        self._links("network.transitions", network.transitions or ())
        self._links("network.overrides", network.overrides)
        self._modes("network.spontaneous", network.spontaneous)
        self._modes("network.impacts", network.impacts)
        limits.NETWORK.check(len(self.in_network if network.modes is None else network.modes))

    def _modes(self, place: str, codes: Iterable[str]) -> None:
        _known(place, codes, "a failure mode", self.modes)

    def _labels(self, place: str, labels: Iterable[str], scale: str) -> None:
        _known(place, labels, f"a term of “{scale}”", self.scales[scale].labels)

    def _links(self, place: str, links: Sequence[Influence] | Sequence[Transition]) -> None:
        for position, (cause, effect, _) in enumerate(links):
            self._modes(f"{place}[{position}]", (cause, effect))
            if cause == effect:
                raise InputError(f"{place}[{position}]: {cause} cannot be its own cause.")
            self.in_network.update((cause, effect))
        _unique(place, (f"{cause} → {effect}" for cause, effect, _ in links))

    def _judgments(
        self, place: str, judgments: Sequence[Judgment], what: str, items: Collection[str]
    ) -> None:
        for position, (more, less, label) in enumerate(judgments):
            _known(f"{place}[{position}]", (more, less), what, items)
            self._labels(f"{place}[{position}]", [label], self.file.settings.comparison_scale)
            if more == less:
                raise InputError(f"{place}[{position}]: {more} is compared with itself.")
        _unique(place, (" with ".join(sorted(judgment[:2])) for judgment in judgments))
