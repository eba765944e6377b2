"""Takes the experts' names and addresses out before a report is made, so that no part can show one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from scoring.analysis import Analysis
from scoring.reports.options import ReportOptions
from surveys.domain.snapshot import Action, Agreed, Expert, Response, Round
from surveys.domain.text import mentions_of

# Not the expert's code: whoever knows who owns an action would then know whose ratings those are.
WITHHELD = "(name withheld)"


def as_shown(analysis: Analysis, options: ReportOptions) -> Analysis:
    if options.names:
        return analysis
    study, withhold = analysis.study, withholder(analysis.study.experts)
    rounds = tuple(
        replace(
            round_,
            responses=tuple(_response(each, withhold) for each in round_.responses),
            agreed=_agreed(round_, withhold),
        )
        for round_ in study.rounds
    )
    actions = tuple(_action(action, withhold) for action in study.actions)
    responses = tuple(_response(each, withhold) for each in analysis.panel.responses)
    modes = tuple(
        replace(mode, no_action_needed=withhold(mode.no_action_needed)) if mode.no_action_needed else mode
        for mode in study.failure_modes
    )
    experts, header = _by_code(study.experts), {key: withhold(text) for key, text in study.header.items()}
    return replace(
        analysis,
        study=replace(
            study, experts=experts, rounds=rounds, actions=actions, failure_modes=modes, header=header
        ),
        panel=replace(analysis.panel, experts=_by_code(analysis.panel.experts), responses=responses),
    )


def _by_code(experts: Sequence[Expert]) -> tuple[Expert, ...]:
    return tuple(replace(expert, name=expert.code, email="") for expert in experts)


def withholder(experts: Sequence[Expert]) -> Callable[[str], str]:
    known = {text for expert in experts for text in (expert.name, expert.email) if text != expert.code}
    return partial(mentions_of(known).sub, WITHHELD)


def _agreed(round_: Round, withhold: Callable[[str], str]) -> dict[str, dict[str, Agreed]]:
    return {
        mode: {factor: replace(each, reason=withhold(each.reason)) for factor, each in cells.items()}
        for mode, cells in round_.agreed.items()
    }


def _response(response: Response, withhold: Callable[[str], str]) -> Response:
    return replace(response, comments={code: withhold(text) for code, text in response.comments.items()})


def _action(action: Action, withhold: Callable[[str], str]) -> Action:
    return replace(
        action,
        description=withhold(action.description),
        owner=withhold(action.owner),
        evidence=withhold(action.evidence),
        owner_email="",
        verified_by=withhold(action.verified_by),
    )
