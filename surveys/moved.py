"""Modules that the manual of release 1.0 named can still be imported under those names."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "surveys.snapshot": "surveys.domain.snapshot",
    **{
        f"surveys.{name}": f"surveys.common.{name}"
        for name in ("access", "editing", "forms", "jobs", "listing", "mail", "rate_limit", "tokens")
    },
    **{f"surveys.jobs.{name}": f"surveys.common.jobs.{name}" for name in ("queue", "upkeep", "worker")},
}


class MovedModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
