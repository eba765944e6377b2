"""What a reader must know about the network to trust its numbers."""

from collections.abc import Iterator

from scoring.analysis.influences import GroupInfluence
from scoring.analysis.links import Link, Neighbours
from scoring.analysis.panel import Panel
from scoring.analysis.risk_model import Risk, RiskModel
from scoring.common.wording import counted, listed
from scoring.methods.consistency import ACCEPTABLE_RATIO
from scoring.methods.propagation import Propagation
from surveys.domain.snapshot import Network, Snapshot

SENSITIVE_FROM = 0.9  # From this spectral radius, 1% on every chance adds about 10% to the figures.


def influence_notes(influence: GroupInfluence, panel: Panel) -> Iterator[str]:
    if silent := [code for code in panel.codes if code not in influence.expert_weights]:
        yield f"The influence ratings leave out {listed(silent)}, who gave none."
    if influence.any_rated and influence.unrated:
        yield (
            f"No expert rated any influence to or from {listed(influence.unrated)}, which counts as None. "
            "If any of them joined the network after the experts answered, ask for the influences again."
        )
    if not influence.any_rated:
        yield (
            "No expert sees any influence between these failure modes, so there is no cause-and-effect "
            "diagram (DEMATEL's matrix is singular)."
        )
    elif influence.dematel is None:
        yield (
            "Every failure mode was rated as having the same total influence on the others. That makes "
            "DEMATEL's matrix singular, so it cannot tell causes from effects. Ask the experts to look "
            "again, or enter the links directly."
        )
    elif not influence.links:
        yield f"No influence lies above the threshold of {influence.threshold:.3g}. Lower it to get links."


def risk_notes(study: Snapshot, plan: Network, risks: tuple[Risk, ...]) -> Iterator[str]:
    named = {*(plan.modes or ()), *(code for link in plan.transitions or () for code in link[:2])}
    if retired := [mode.code for mode in study.failure_modes if mode.retired and mode.code in named]:
        yield f"Left out of the network with their links, because they are retired: {listed(retired)}."
    active = {mode.code for mode in study.failure_modes if not mode.retired}
    outside = active - {risk.code for risk in risks}
    entered = (*(plan.transitions or ()), *plan.overrides)
    if dropped := [f"{cause} → {effect}" for cause, effect, _ in entered if {cause, effect} & outside]:
        yield f"Links left out, because a failure mode of theirs does not take part: {listed(dropped)}."
    factors = {factor.code for factor in study.factors}
    for factor, name, figure, lacking in (
        ("O", "Occurrence", "a spontaneous probability", [r.code for r in risks if r.spontaneous is None]),
        ("S", "Severity", "an impact", [r.code for r in risks if r.impact is None]),
    ):
        if lacking:
            reason = "they are unranked" if factor in factors else f"the study has no {name} ({factor})"
            yield (
                f"Left out of the network figures with their links, because {reason}: {listed(lacking)}. "
                f"Each needs {figure}, which can be entered directly."
            )


def link_notes(links: tuple[Link, ...], neighbours: tuple[Neighbours, ...]) -> Iterator[str]:
    if estimates := sum(link.source in ("estimate", "partly-compared") for link in links):
        yield (
            f"The network is an estimate: the chances of {estimates:,} of {counted(len(links), 'link')} "
            "rest on the influence ratings, until experts compare those causes and effects in pairs."
        )
    if certain := [str(link) for link in links if link.source == "only-link"]:
        yield (
            f"A link that is its cause's only effect and its effect's only cause gets a chance of 1: "
            f"{listed(certain)}. That is an estimate; enter the chance if you know it."
        )
    if left_out := [f"{code} on {_named(each)}" for each in neighbours for code in each.left_out]:
        yield f"Comparisons that do not connect all the items are left out: {listed(left_out)}."
    if flagged := [_named(e) for e in neighbours if e.comparison and e.comparison.consistency.flagged]:
        yield (
            f"The comparisons of {listed(flagged)} partly contradict each other (consistency ratio above "
            f"{ACCEPTABLE_RATIO:.2f}). They are used as given."
        )


def _named(neighbours: Neighbours) -> str:
    return f"the {neighbours.side} of {neighbours.risk}"


def model_notes(model: RiskModel, figures: Propagation | None) -> Iterator[str]:
    linked = model.chances.sum(axis=0) + model.chances.sum(axis=1) > 0
    if figures is None:
        return
    if not linked.any():
        yield "The network has no links, so each criticality is just spontaneous probability × impact."
    elif isolated := [code for code, has_link in zip(model.codes, linked, strict=True) if not has_link]:
        yield (
            f"Isolated, with no link to or from another risk: {listed(isolated)}. "
            "Their criticality is just spontaneous probability × impact."
        )
    if figures.radius >= SENSITIVE_FROM:
        yield (
            f"The network is close to feeding itself for ever (spectral radius {figures.radius:.6g}, where "
            "the limit is 1), so a small change in a chance moves its figures a long way."
        )
