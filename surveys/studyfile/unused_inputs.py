"""Inputs that the settings do not call for are kept, even where the default scale lacks their labels."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from surveys.domain.scale_rules import Use, scale_problems
from surveys.domain.shipped_scales import COMPARISON_SCALES, find_scale
from surveys.domain.snapshot import DEFAULT_COMPARISON_SCALE, DEFAULT_IMPORTANCE_SCALE, Judgment, Scale
from surveys.studyfile.schema import FileResponse, StudyFile


def with_scales_for_unused_inputs(file: StudyFile) -> StudyFile:
    """Where such inputs are given and no scale is named for them, names one that has their labels."""
    settings = file.settings
    responses = [response for round_ in file.rounds for response in round_.responses]
    if settings.factor_weights != "importance" and settings.importance_scale == DEFAULT_IMPORTANCE_SCALE:
        labels = {label for response in responses for label in response.factor_importance.values()}
        usual = find_scale(file.scales, DEFAULT_IMPORTANCE_SCALE)
        settings = replace(settings, importance_scale=_holding(labels, usual, file.scales, "rating"))
    compares = settings.factor_weights == "pairwise" or settings.expert_weights == "ahp"
    compares |= any(each.cause_comparisons or each.effect_comparisons for each in responses)
    if not compares and settings.comparison_scale == DEFAULT_COMPARISON_SCALE:
        labels = {judgment.label for judgment in _judgments(file, responses)}
        usual, others = find_scale(file.scales, DEFAULT_COMPARISON_SCALE), (*file.scales, *COMPARISON_SCALES)
        settings = replace(settings, comparison_scale=_holding(labels, usual, others, "comparison"))
    return replace(file, settings=settings)


def _judgments(file: StudyFile, responses: Iterable[FileResponse]) -> Iterator[Judgment]:
    yield from file.expert_comparisons.traits
    for judgments in file.expert_comparisons.by_trait.values():
        yield from judgments
    for response in responses:
        yield from response.factor_comparisons


def _holding(labels: set[str], usual: Scale, others: Iterable[Scale], use: Use) -> str:
    fitting = (
        each for each in (usual, *others) if labels <= set(each.labels) and not any(scale_problems(each, use))
    )
    return next(fitting, usual).name
