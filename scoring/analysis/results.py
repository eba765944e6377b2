"""The results as JSON-ready values, in the shape that docs/study-file.md promises."""

from collections.abc import Iterable
from typing import Any

from scoring.analysis.network import RiskNetwork
from scoring.analysis.pipeline import Analysis
from scoring.methods.arrays import Floats


def results_document(analysis: Analysis) -> dict[str, Any]:
    group = analysis.group
    modes = [mode.code for mode in group.modes]
    factors = [factor.code for factor in analysis.study.factors]
    document: dict[str, Any] = {
        "expert_weights": _by(analysis.panel.codes, analysis.panel.weights.tolist()),
        "factor_weights": _by(factors, group.factor_weights.crisp.tolist()),
        "factor_scores": _by(modes, (_by(factors, row) for row in group.factor_scores.tolist())),
        "methods": {
            name: {
                mode: {"score": score, "rank": rank}
                for mode, score, rank in zip(
                    modes, ranking.scores.tolist(), ranking.ranks.tolist(), strict=True
                )
            }
            for name, ranking in analysis.rankings.items()
        },
    }
    if analysis.rankings:
        document["headline"] = analysis.headline.method.name
    if compared := group.factor_weights.by_expert:
        document["consistency"] = {expert: each.consistency.ratio for expert, each in compared.items()}
    if group.factor_weights.consensus is not None:
        document["consensus"] = group.factor_weights.consensus
    if group.correction:
        document["rests_on"] = _by(modes, group.rests_on.tolist())
        points = group.correction.leniency * [10 * scale.length for scale in group.scales]
        document["leniency"] = _by(group.raters, (_by(factors, row) for row in points.tolist()))
    if analysis.action_priority:
        document["action_priority"] = _by(modes, analysis.action_priority)
    if network := analysis.network:
        document |= _influence(network) | _network(network)
        if network.scores:
            document["methods"]["network"] = {
                mode: {"score": score, "rank": network.ranks[mode]} for mode, score in network.scores.items()
            }
    document["unranked"] = [mode.code for mode in group.unranked]
    document["notes"] = list(analysis.notes)
    return document


def _influence(network: RiskNetwork) -> dict[str, Any]:
    influence = network.influence
    if influence is None or influence.dematel is None:
        return {}
    modes = _records(influence.codes, given=influence.dematel.given, received=influence.dematel.received)
    links = [list(link) for link in influence.links]
    return {"influence": {"threshold": influence.threshold, "modes": modes, "links": links}}


def _network(network: RiskNetwork) -> dict[str, Any]:
    model, figures = network.model, network.figures
    if model is None:
        return {}
    links = [
        {"cause": link.cause, "effect": link.effect, "chance": link.chance, "source": link.source}
        for link in network.links
    ]
    if figures is None:
        return {"network_links": links}
    risks = _records(
        model.codes,
        spontaneous=model.spontaneous,
        frequency=figures.frequency,
        consequence=figures.consequence,
        criticality=figures.criticality,
    )
    return {"network": risks, "network_links": links}


def _records(codes: Iterable[str], **columns: Floats) -> dict[str, Any]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return _by(codes, (_by(columns, row) for row in rows))


def _by(keys: Iterable[str], values: Iterable[Any]) -> dict[str, Any]:
    return dict(zip(keys, values, strict=True))
