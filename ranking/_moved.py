"""Every released name that has moved, and what keeps it importable from its old place.

It lives here because the site and the simulation both build on this package.
"""

import importlib
import sys
from collections.abc import Callable
from importlib import util
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

# A package takes its modules along. "module:name" is one name of a module that stayed.
MOVED = {
    "fairfeed_web.citizens.codes:Phase": "fairfeed_web.rounds.models",
    "fairfeed_web.citizens.joining:require_open": "fairfeed_web.rounds.phases",
    "fairfeed_web.citizens.privacy:Phase": "fairfeed_web.rounds.models",
    "fairfeed_web.citizens.sign_in.identities:require_open": "fairfeed_web.rounds.phases",
    "fairfeed_web.core.api": "fairfeed_web.core.web.api",
    "fairfeed_web.core.database": "fairfeed_web.core.db.connections",
    "fairfeed_web.core.db.queries:ModelState": "django.db.models.base",
    "fairfeed_web.core.folder": "fairfeed_web.core.jobs.folder_broker",
    "fairfeed_web.core.forms": "fairfeed_web.core.web.forms",
    "fairfeed_web.core.groups": "fairfeed_web.core.access.groups",
    "fairfeed_web.core.heartbeat": "fairfeed_web.core.jobs.heartbeat",
    "fairfeed_web.core.languages": "fairfeed_web.core.web.languages",
    "fairfeed_web.core.limits": "fairfeed_web.core.access.counters",
    "fairfeed_web.core.logins": "fairfeed_web.core.access.logins",
    "fairfeed_web.core.metrics": "fairfeed_web.core.web.metrics",
    "fairfeed_web.core.middleware": "fairfeed_web.core.web.middleware",
    "fairfeed_web.core.moved": "ranking._moved",
    "fairfeed_web.core.passwords": "fairfeed_web.core.access.passwords",
    "fairfeed_web.core.pictures:say": "fairfeed_web.core.wording.for_staff",
    "fairfeed_web.core.queries": "fairfeed_web.core.db.queries",
    "fairfeed_web.core.queue": "fairfeed_web.core.jobs.queue",
    "fairfeed_web.core.staff": "fairfeed_web.core.wording.for_staff",
    "fairfeed_web.core.supervisor": "fairfeed_web.core.jobs.supervisor",
    "fairfeed_web.core.text": "fairfeed_web.core.wording.text",
    "fairfeed_web.core.theme": "fairfeed_web.core.web.theme",
    "fairfeed_web.core.throttles": "fairfeed_web.core.access.throttles",
    "fairfeed_web.core.views": "fairfeed_web.core.web.views",
    "fairfeed_web.demo.jury_sample:OFF_TOPIC": "fairfeed_web.demo._visitors",
    "fairfeed_web.demo.sample:HABITS": "fairfeed_web.demo._visitors",
    "fairfeed_web.demo.sample:opinion": "fairfeed_web.demo._visitors",
    "fairfeed_web.imports.files.text:without_markup": "fairfeed_web.imports.files.cells.markup",
    "fairfeed_web.results.activity": "fairfeed_web.results.dashboard.activity",
    "fairfeed_web.results.ballots": "fairfeed_web.results.counting.ballots",
    "fairfeed_web.results.charts": "fairfeed_web.results.dashboard.charts",
    "fairfeed_web.results.evenness": "fairfeed_web.results.dashboard.evenness",
    "fairfeed_web.results.neighbours": "fairfeed_web.results.vetting.neighbours",
    "fairfeed_web.results.pabulib": "fairfeed_web.results.exporting.pabulib",
    "fairfeed_web.results.ratings_file": "fairfeed_web.results.exporting.ratings_file",
    "fairfeed_web.results.recounting": "fairfeed_web.results.auditing.recounting",
    "fairfeed_web.results.similarity": "fairfeed_web.results.vetting.similarity",
    "fairfeed_web.rounds.admin.fresh": "fairfeed_web.rounds.admin.optimistic_locking",
    "fairfeed_web.rounds.admin.import_forms": "fairfeed_web.imports.admin.import_forms",
    "fairfeed_web.rounds.admin.import_tab": "fairfeed_web.imports.admin.import_tab",
    "fairfeed_web.rounds.commands:read_file": "fairfeed_web.imports._commands",
    "fairfeed_web.rounds.exporting": "fairfeed_web.imports.exporting",
    "fairfeed_web.rounds.files": "fairfeed_web.imports.files",
    "fairfeed_web.rounds.files.costs": "fairfeed_web.imports.files.cells.costs",
    "fairfeed_web.rounds.files.dates": "fairfeed_web.imports.files.cells.dates",
    "fairfeed_web.rounds.files.decoding": "fairfeed_web.imports.files.formats.decoding",
    "fairfeed_web.rounds.files.delimited": "fairfeed_web.imports.files.formats.delimited",
    "fairfeed_web.rounds.files.ids": "fairfeed_web.imports.files.cells.ids",
    "fairfeed_web.rounds.files.pabulib": "fairfeed_web.imports.files.formats.pabulib",
    "fairfeed_web.rounds.files.sources": "fairfeed_web.imports.files.columns.sources",
    "fairfeed_web.rounds.files.table": "fairfeed_web.imports.files.formats.table",
    "fairfeed_web.rounds.files.topics": "fairfeed_web.imports.files.cells.topics",
    "fairfeed_web.rounds.files.values": "fairfeed_web.imports.files.cells.values",
    "fairfeed_web.rounds.files.workbook": "fairfeed_web.imports.files.formats.workbook",
    "fairfeed_web.rounds.importing": "fairfeed_web.imports.importing",
    "fairfeed_web.rounds.management": "fairfeed_web.imports.management",
    "fairfeed_web.rounds.models.round:RegexValidator": "django.core.validators",
    "fairfeed_web.rounds.models.round:URLValidator": "django.core.validators",
    "fairfeed_web.rounds.models.round:Weights": "ranking.feeds",
    "fairfeed_web.rounds.removing:Phase": "fairfeed_web.rounds.models",
    "fairfeed_web.rounds.removing:undo_import": "fairfeed_web.imports._undoing",
    "fairfeed_web.rounds.removing:undoable": "fairfeed_web.imports._undoing",
    "simulation.charts": "simulation.reporting.charts",
    "simulation.drawing": "simulation.reporting.chart_style",
    "simulation.engine.feed": "simulation.engine._released.feed",
    "simulation.engine.loop": "simulation.engine._released.loop",
    "simulation.engine.state:BLOCK": "simulation.engine.machine",
    "simulation.engine.state:Pool": "simulation.model.pools",
    "simulation.engine.state:Room": "simulation.engine._released.forms",
    "simulation.engine.state:Standing": "ranking.feeds",
    "simulation.files": "simulation.scenario.files",
    "simulation.full_ballots": "simulation.measuring.full_ballots",
    "simulation.goals": "simulation.playing.goals",
    "simulation.interests": "simulation.model.interests",
    "simulation.metrics": "simulation.measuring.metrics",
    "simulation.outcome": "simulation.model.outcome",
    "simulation.pabulib": "simulation.elections.pabulib",
    "simulation.pabulib_format": "ranking.pabulib_format",
    "simulation.parameters": "simulation.model.parameters",
    "simulation.pools": "simulation.model.pools",
    "simulation.power": "simulation.reporting.power",
    "simulation.presets": "simulation.scenario.presets",
    "simulation.provenance": "simulation.reporting.provenance",
    "simulation.replay": "simulation.playing.replay",
    "simulation.replay_terms": "simulation.elections.replay_terms",
    "simulation.report": "simulation.reporting.report",
    "simulation.runner": "simulation.playing.runner",
    "simulation.scenario.checks": "simulation.scenario.model",
    "simulation.summary": "simulation.reporting.summary",
    "simulation.tables": "simulation.reporting.tables",
    "simulation.validation": "simulation.model.validation",
}
_LEFT = {old.partition(":")[0] if ":" in old else old.rpartition(".")[0] for old in MOVED}


def place_of(module: str) -> str | None:
    old = module
    while old and old not in MOVED:
        old = old.rpartition(".")[0]
    return MOVED[old] + module.removeprefix(old) if old else None


class _Loader(SourceFileLoader):
    """For a module that names have left, so that it need not know of them."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module).setdefault("__getattr__", forwarding(module.__name__))


class _Forwarder:
    """Importing a module by its old name gives the very same module."""

    def find_spec(self, name: str, *details: Any) -> ModuleSpec | None:
        if place := place_of(name):
            return ModuleSpec(name, self) if util.find_spec(place) else None  # type: ignore[arg-type]
        spec = PathFinder.find_spec(name, *details) if name in _LEFT else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path)
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(str(place_of(module.__name__)))

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        return compile(
            f"import runpy; runpy.run_module({place_of(name)!r}, run_name='__main__')", name, "exec"
        )


def forwarding(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module or package that names have left."""

    def find(name: str) -> Any:
        if place := MOVED.get(f"{module}:{name}"):
            return getattr(importlib.import_module(place), name)
        if place := MOVED.get(f"{module}.{name}"):
            return importlib.import_module(place)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def moved(package: str, **folders: str) -> Callable[[str], ModuleType]:
    """Each of `folders` lists the modules that are now inside it. Returns the package's `__getattr__`."""
    for folder, names in folders.items():
        MOVED.update({f"{package}.{name}": f"{package}.{folder}.{name}" for name in names.split()})
    return forwarding(package)


# First, or a module of a moved package would be found through its parent and run a second time.
sys.meta_path.insert(0, _Forwarder())
