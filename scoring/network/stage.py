"""Reading, storing and dropping a study's stage on interacting risks. Store inside `editing`."""

from dataclasses import replace

from django.utils.translation import gettext as _

from scoring.analysis import Analysis
from scoring.analysis.network import RiskNetwork, analyse_network
from scoring.network import default_modes
from surveys.domain.json_values import to_json
from surveys.domain.question_keys import ABOUT_LINKS
from surveys.domain.rounds import KINDS
from surveys.domain.snapshot import Network
from surveys.errors import InputError
from surveys.models import Response, Study
from surveys.questionnaire.saved_answers import anyone_answered
from surveys.rounds.workflow import withdraw_round

PURPOSES = [purpose for purpose, kind in KINDS.items() if not kind.asks_ratings]
FEWEST_MODES = 2


def current_network(analysis: Analysis) -> RiskNetwork:
    """For a study without the stage, the network that it would start from."""
    return analysis.network or network_under(analysis, Network(modes=default_modes(analysis)))


def network_under(analysis: Analysis, plan: Network) -> RiskNetwork:
    network = analyse_network(replace(analysis.study, network=plan), analysis.panel, analysis.group)
    assert network
    return network


def save_plan(study: Study, plan: Network) -> None:
    study.network = to_json(plan)
    study.save(update_fields=["network"])


def has_answers(study: Study) -> bool:
    """A study file can bring them in a round of any purpose."""
    in_its_rounds = Response.objects.filter(round__study=study, round__purpose__in=PURPOSES)
    return in_its_rounds.exists() or anyone_answered(study, ABOUT_LINKS)


def drop_stage(study: Study) -> None:
    if has_answers(study):
        raise InputError(_("Experts have answered on interacting risks, so the stage cannot be dropped."))
    for purpose in list(
        study.rounds.filter(survey=True).order_by("-number").values_list("purpose", flat=True)
    ):
        if purpose not in PURPOSES:
            break
        withdraw_round(study)
    study.network = None
    study.save(update_fields=["network"])
