"""The optional stage on interacting risks, from influence ratings to criticality."""

from dataclasses import dataclass
from functools import cached_property

from scoring.analysis.group import GroupRatings
from scoring.analysis.influences import GroupInfluence, group_influence
from scoring.analysis.links import Link, Neighbours, find_links, weigh_neighbours
from scoring.analysis.network_notes import influence_notes, link_notes, model_notes, risk_notes
from scoring.analysis.panel import Panel
from scoring.analysis.risk_model import Outcome, Risk, RiskModel, build_model, describe_risks
from scoring.methods import rank
from scoring.methods.propagation import Propagation
from surveys.domain.limits import NETWORK
from surveys.domain.snapshot import Network, Snapshot


@dataclass(frozen=True)
class RiskNetwork:
    plan: Network
    risks: tuple[Risk, ...]  # All that take part, in the study's order.
    influence: GroupInfluence | None  # None until an expert has rated influences.
    neighbours: tuple[Neighbours, ...]
    links: tuple[Link, ...]
    model: RiskModel | None  # None while the links are unknown, or no risk is complete.
    figures: Propagation | None  # Follows `model.codes`. Where it is None, `problem` says why.
    problem: str
    endless_loops: tuple[tuple[str, ...], ...]
    # The method `network`, for the ranked failure modes that it covers, in the study's order.
    scores: dict[str, float]
    ranks: dict[str, int]
    notes: tuple[str, ...]  # `problem` is among them.

    @cached_property
    def names(self) -> dict[str, str]:
        return {risk.code: risk.name for risk in self.risks}

    @property
    def most_critical(self) -> list[str]:
        """Among all that have figures, also those that the ratings leave unranked."""
        if self.model is None or self.figures is None or not self.figures.criticality.any():
            return []
        places = rank(self.figures.criticality, floor=0).tolist()
        return [code for code, place in zip(self.model.codes, places, strict=True) if place == 1]

    @property
    def estimated(self) -> bool:
        return any(link.estimated for link in self.links)


def analyse_network(study: Snapshot, panel: Panel, group: GroupRatings) -> RiskNetwork | None:
    """None for a study without the stage."""
    if study.network is None and all(response.influences is None for response in panel.responses):
        return None
    plan = study.network or Network()
    codes = taking_part(study)
    risks = describe_risks(study, plan, group, codes)
    influence = group_influence(codes, panel, plan.threshold)
    neighbours = weigh_neighbours(study, panel, influence) if influence and plan.transitions is None else ()
    links = find_links(plan, neighbours, codes)
    obstacle = _obstacle(plan, risks, influence, links)
    model = None if obstacle else build_model(risks, links)
    outcome = model.outcome() if model else Outcome(None, obstacle)
    scores = _scores(model, outcome.figures, group)
    # Criticalities far below 1e-12 are real here, not rounding noise.
    ranks = rank(list(scores.values()), floor=0).tolist()
    notes = (
        outcome.problem,
        *(influence_notes(influence, panel) if influence else ()),
        *risk_notes(study, plan, risks),
        *link_notes(links, neighbours),
        *(model_notes(model, outcome.figures) if model else ()),
    )
    return RiskNetwork(
        plan=plan,
        risks=risks,
        influence=influence,
        neighbours=neighbours,
        links=links,
        model=model,
        figures=outcome.figures,
        problem=outcome.problem,
        endless_loops=outcome.endless_loops,
        scores=scores,
        ranks=dict(zip(scores, ranks, strict=True)),
        notes=tuple(filter(None, notes)),
    )


def taking_part(study: Snapshot) -> tuple[str, ...]:
    """The failure modes in the network, in the study's order. Retired ones never are."""
    plan = study.network or Network()
    active = [mode.code for mode in study.failure_modes if not mode.retired]
    if plan.modes is None and len(active) <= NETWORK.most:
        return tuple(active)
    chosen = _named_in_links(study, plan) if plan.modes is None else set(plan.modes)
    return tuple(code for code in active if code in chosen)


def _named_in_links(study: Snapshot, plan: Network) -> set[str]:
    rated = [response.influences or () for round_ in study.rounds for response in round_.responses]
    entered = [*(plan.transitions or ()), *plan.overrides]
    named = {code for links in rated for link in links for code in (link.cause, link.effect)}
    return named | {code for link in entered for code in (link.cause, link.effect)}


def _obstacle(
    plan: Network, risks: tuple[Risk, ...], influence: GroupInfluence | None, links: tuple[Link, ...]
) -> str:
    """Why there is nothing to propagate, if so."""
    if not risks:
        return "There are no network figures, because no failure mode takes part in the network."
    if plan.transitions is None and not links:
        if len(risks) < 2:
            return "There are no network figures, because links need at least two failure modes."
        if influence is None:
            return "There are no network figures yet: no expert has rated influences, and no link is entered."
        if influence.dematel is None and influence.any_rated:
            return "There are no network figures, because the influence ratings single out no links."
    if not any(risk.complete for risk in risks):
        return "There are no network figures yet: no risk has both a spontaneous probability and an impact."
    return ""


def _scores(model: RiskModel | None, figures: Propagation | None, group: GroupRatings) -> dict[str, float]:
    if model is None or figures is None:
        return {}
    criticality = dict(zip(model.codes, figures.criticality.tolist(), strict=True))
    return {mode.code: criticality[mode.code] for mode in group.modes if mode.code in criticality}
