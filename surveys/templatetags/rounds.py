from typing import Any

from django import template

from surveys.models import Study
from surveys.rounds.progress import not_finished

register = template.Library()

MOST_NAMED = 10


@register.inclusion_tag("rounds/round_ending.html")
def round_ending(study: Study) -> dict[str, Any]:
    """The warning beside each button that opens a round: who loses the chance to finish this one."""
    waiting = not_finished(study)
    part_way = [each for each in waiting if each.response]
    return {
        "study": study,
        "unfinished": len(part_way),
        "named": part_way[:MOST_NAMED],
        "more": len(part_way[MOST_NAMED:]),
        "not_started": 0 if study.closed else len(waiting) - len(part_way),
    }
