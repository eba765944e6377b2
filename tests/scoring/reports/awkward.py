"""Studies that are hard to report: many scripts, long text, every optional part."""

from dataclasses import replace
from datetime import date

import numpy as np

from benchmarks.measuring import TEN, synthetic_study
from surveys.domain.snapshot import Action, Factor, Response, Round, Settings, blank_ratings

TURKISH = "Soğutma suyu pompası çalışmıyor: İç basınç düşüşü"
PERSIAN = "نشت روغن از پمپ P-101 در خط تولید (واحد ۲)"
RUSSIAN = "Утечка масла из насоса на линии розлива"
CHINESE = "冷却水泵故障导致反应釜温度过高，需要紧急停车"
MARKUP = '#panic("x") *bold* $x$ <b>tag</b> // @ref'
NAMES = (TURKISH, PERSIAN, RUSSIAN, CHINESE, MARKUP)
ISSUED = date(2026, 3, 2)


def with_names(study, names):
    renamed = (replace(mode, name=name) for mode, name in zip(study.failure_modes, names, strict=False))
    return replace(study, failure_modes=(*renamed, *study.failure_modes[len(names) :]))


def with_factors(study, count):
    codes = ["S", "O", "D", "C", "E", "R", "T", "Q"][:count]
    names = [
        "Severity",
        "Occurrence",
        "Detection",
        "Cost",
        "Environment",
        "Reputation",
        "Downtime",
        "Quality",
    ]
    random = np.random.default_rng(1)
    responses = tuple(
        Response(expert=each.code, ratings=random.integers(0, 10, (len(study.failure_modes), count), np.int8))
        for each in study.experts
    )
    return replace(
        study,
        factors=tuple(Factor(code, name, TEN.name) for code, name in zip(codes, names, strict=False)),
        rounds=(Round(responses=responses),),
        settings=Settings(),
    )


def asked_again(study, purpose, rows, experts=2):
    """The first experts give these failure modes an occurrence of 1."""
    ratings = blank_ratings(len(study.failure_modes), len(study.factors))
    ratings[rows, 1] = 0
    again = Round(
        purpose=purpose,
        cells=tuple((study.failure_modes[row].code, "O") for row in rows),
        responses=tuple(Response(expert=each.code, ratings=ratings) for each in study.experts[:experts]),
    )
    return replace(study, rounds=(*study.rounds, again))


def busy_study(modes=20):
    study = with_names(synthetic_study(modes, 4), NAMES)
    actions = (
        Action("FM1", "Fit a flow switch that trips the heater", "Shift lead", date(2026, 2, 1)),
        Action(
            "FM1", "Add the pump to the weekly round", "Maintenance planner", status="done", evidence="WO 7"
        ),
        Action("FM2", PERSIAN, "سرپرست شیفت", date(2026, 5, 1), "in-progress"),
        Action("FM4", CHINESE, "维修主管", date(2026, 6, 1)),
    )
    study = asked_again(replace(study, actions=actions), "second-look", [2, 3])
    return asked_again(study, "reassessment", [0, 1])


def long_winded_study(modes=40):
    """Every text is long, and some have no space to break at."""
    study, words, word = synthetic_study(modes, 3), "Seal wears out and the pump leaks. " * 14, "W" * 400
    failure_modes = tuple(
        replace(
            mode,
            code=mode.code.ljust(60, "M"),
            name=word if row % 2 else words,
            effect=words,
            cause=word[:100],
            controls=words * (8 if row == 0 else 0),
        )
        for row, mode in enumerate(study.failure_modes)
    )
    return replace(
        study,
        plant=words,
        title=word,
        failure_modes=failure_modes,
        factors=tuple(replace(factor, name=f"{factor.name} {words}"[:500]) for factor in study.factors),
        experts=tuple(replace(expert, name=words) for expert in study.experts),
        actions=tuple(Action(mode.code, words, word[:80], ISSUED) for mode in failure_modes[:8]),
    )
