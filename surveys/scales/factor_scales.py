"""Which scales a factor can use, and giving it its own copy of one."""

from dataclasses import replace
from itertools import count

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from surveys.domain import snapshot
from surveys.domain.limits import NAME_LENGTH
from surveys.domain.scale_rules import scale_problems
from surveys.domain.shipped_scales import RATING_SCALES, SHIPPED_SCALES
from surveys.errors import InputError, Warn
from surveys.models import Factor, FailureMode, Scale, Study
from surveys.storage.storing import scale_fields


def scale_menu(study: Study) -> dict[str, dict[str, snapshot.Scale]]:
    """Scales by group heading, then by the value of their menu item."""
    own = {f"own-{row.pk}": row.frozen() for row in study.scales.all()}
    library = {f"library-{row.pk}": row.frozen() for row in study.plant.scales.all()}
    groups = {
        _("In this study"): {key: scale for key, scale in own.items() if not any(scale_problems(scale))},
        _("The plant's library"): {key: scale for key, scale in library.items() if scale not in own.values()},
        _("Shipped with riskapp"): {
            scale.name: scale for scale in RATING_SCALES if scale not in own.values()
        },
    }
    groups[_("In this study")].pop(_comparison_key(study, own), None)
    return {heading: scales for heading, scales in groups.items() if scales}


def _comparison_key(study: Study, own: dict[str, snapshot.Scale]) -> str:
    """The comparison scale's numbers are ratios, not ratings, unless a factor already rates with it."""
    name = study.options.comparison_scale
    if study.factors.filter(scale__name=name).exists():
        return ""
    return next((key for key, scale in own.items() if scale.name == name), "")


def scale_is_fixed(factor: Factor) -> bool:
    return factor.study.stage == "open" or factor.ratings.exists() or factor.agreements.exists()


def fixed_descriptions(factor: Factor) -> dict[str, str]:
    """By label, those that experts may have read when they answered. A missing one can still be added."""
    if factor.study.stage == "draft" or not factor.ratings.exists():
        return {}
    return {term.label: term.description for term in factor.scale.frozen().terms if term.description}


def _keeps_the_answers(factor: Factor, new: snapshot.Scale) -> bool:
    """Answers are stored by label, so they stay what the experts said."""
    described = {term.label: term.description for term in new.terms}
    return (
        new.labels == factor.scale.frozen().labels and fixed_descriptions(factor).items() <= described.items()
    )


def own_copy(study: Study, scale: snapshot.Scale) -> Scale:
    """The study's row for a scale. A name never stands for two different scales, shipped ones included."""
    own = {row.name: row for row in study.scales.all()}
    names = (
        scale.name if number == 1 else f"{scale.name[: NAME_LENGTH - 6]} ({number})" for number in count(1)
    )
    for name in names:
        named = replace(scale, name=name)
        if name in own and own[name].frozen() == named:
            return own[name]
        if name not in own and SHIPPED_SCALES.get(name, named) == named:
            break
    return Scale.objects.create(study=study, **scale_fields(named))


def give_scale(factor: Factor, scale: snapshot.Scale, *, as_edit: bool = False, warn: Warn) -> None:
    """With `as_edit`, the factor's old scale is changed in place if nothing else uses it."""
    study, old = factor.study, factor.scale
    if scale == old.frozen():
        return
    if scale_is_fixed(factor) and not (
        as_edit and study.stage != "open" and _keeps_the_answers(factor, scale)
    ):
        raise InputError(
            _("The scale of %(name)s is fixed, because ratings are given on it.") % {"name": factor}
        )
    in_settings = old.name in (study.options.importance_scale, study.options.comparison_scale)
    shared = in_settings or old.factors.exclude(pk=factor.pk).exists()
    name_is_free = scale.name not in SHIPPED_SCALES and not study.scales.exclude(pk=old.pk).filter(
        name=scale.name
    )
    if as_edit and name_is_free and not shared:
        Scale.objects.filter(pk=old.pk).update(**scale_fields(scale))
    else:
        factor.scale = own_copy(study, scale)
        factor.save(update_fields=["scale"])
        if not shared and (as_edit or old.frozen() in RATING_SCALES):
            old.delete()
    follow_new_scale(factor, old.frozen(), scale, as_edit=as_edit, warn=warn)


def follow_new_scale(
    factor: Factor, old: snapshot.Scale, new: snapshot.Scale, *, as_edit: bool, warn: Warn
) -> None:
    """A failure mode that loses one loses all, because the rest would pass for the whole effect."""
    successors = {term.label: _successor(term, old, new, as_edit) for term in old.terms}
    modes = _rated_after_action(factor)
    for mode in modes:
        label = successors.get(mode.after_action[factor.code])
        mode.after_action = mode.after_action | {factor.code: label} if label else {}
    FailureMode.objects.bulk_update(modes, ["after_action"])
    if lost := sum(not mode.after_action for mode in modes):
        message = ngettext(
            "The worksheet's after-action ratings of %(count)d failure mode do not fit the new scale of "
            "%(name)s, and are dropped. The history keeps them.",
            "The worksheet's after-action ratings of %(count)d failure modes do not fit the new scale of "
            "%(name)s, and are dropped. The history keeps them.",
            lost,
        )
        warn(message % {"count": lost, "name": factor.name})


def forget_in_rows(factor: Factor) -> None:
    modes = list(factor.study.failure_modes.exclude(after_action={}, shares={}))
    for mode in modes:
        mode.after_action.pop(factor.code, None)
        mode.shares.pop(factor.code, None)
    FailureMode.objects.bulk_update(modes, ["after_action", "shares"])


def _rated_after_action(factor: Factor) -> list[FailureMode]:
    modes = factor.study.failure_modes.exclude(after_action={})
    return [mode for mode in modes if factor.code in mode.after_action]


def _successor(term: snapshot.Term, old: snapshot.Scale, new: snapshot.Scale, as_edit: bool) -> str | None:
    if as_edit and term.label in new.labels:
        return term.label
    return next((each.label for each in new.terms if _worth(each, new) == _worth(term, old)), None)


def _worth(term: snapshot.Term, scale: snapshot.Scale) -> object:
    return scale.top, (term.fuzzy, term.intuitionistic) if term.rank is None else term.rank
