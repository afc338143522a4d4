"""The charts, the engine and the site are imported only where needed, since each takes long to load."""

import json
import time
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from tqdm import tqdm

from fairfeed_web.core.commands import SiteCommand
from ranking.registry import RuleError
from simulation.reporting.summary import summarise
from simulation.reporting.tables import as_text
from simulation.scenario import Scenario, ScenarioError
from simulation.scenario.files import load
from simulation.scenario.presets import presets

Result = tuple[dict[str, Any], list[Any]]


class Command(SiteCommand):
    help = "Compare feed policies in a simulation."
    requires_system_checks = []
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "scenario", metavar="SCENARIO", help=f"a TOML file, or one of: {', '.join(presets())}"
        )
        parser.add_argument("--election", type=Path, metavar="FILE", help="a Pabulib file to use as the pool")
        parser.add_argument("--json", action="store_true", help="print the summary as JSON")
        parser.add_argument("--workers", type=int, default=1, help="local processes")
        parser.add_argument("--queue", action="store_true", help="run on the Celery workers, and wait")
        parser.add_argument("--report", type=Path, metavar="DIR", help="write charts, a CSV and the scenario")

    def handle(self, *args: Any, workers: int, report: Path | None, **options: Any) -> None:
        scenario = self.read(options["scenario"], options["election"])
        if not 1 <= workers <= 256:
            raise CommandError("--workers must be between 1 and 256.")
        try:
            if report:
                report.mkdir(parents=True, exist_ok=True)  # fail before the long part, not after it
            with tqdm(total=scenario.run_count, unit=" runs", delay=2, mininterval=0.5, leave=False) as bar:
                if options["queue"]:
                    summary, files = self.on_the_queue(scenario, bar)
                else:
                    summary, files = self.here(scenario, workers, bar, with_report=bool(report))
            self.stdout.write(json.dumps(summary, indent=2) if options["json"] else as_text(summary))
            if report:
                from simulation.reporting.report import write_report

                write_report(report, files)
                self.note(f"The report is in {report}.")
        except OSError as error:
            raise CommandError(f"Cannot write {error.filename}: {error.strerror}.") from error
        except RuleError as error:
            raise CommandError(str(error)) from error
        except KeyboardInterrupt:
            raise CommandError("Stopped.", returncode=130) from None

    def read(self, name: str, election: Path | None) -> Scenario:
        try:
            return load(name, election)
        except OSError as error:
            raise CommandError(f"Cannot read {error.filename}: {error.strerror}.") from error
        except ScenarioError as error:
            raise CommandError(f"{Path(name).name}: {error}") from error

    def here(self, scenario: Scenario, workers: int, bar: tqdm, *, with_report: bool) -> Result:
        from simulation.playing.runner import run_locally

        summary = summarise(scenario, rows := run_locally(scenario, workers, bar.update))
        if not with_report:
            return summary, []
        from simulation.reporting.report import report_files

        return summary, report_files(scenario, rows, summary)

    def on_the_queue(self, scenario: Scenario, bar: tqdm) -> Result:
        from fairfeed_web.lab import jobs, parts
        from fairfeed_web.lab.models import Status
        from simulation.reporting.report import ReportFile

        self.require_schema()
        job, said = jobs.start(scenario, None), ""
        try:
            while job.active:
                if job.message not in ("", said):
                    self.note(said := job.message)
                time.sleep(0.5)
                job.refresh_from_db()
                bar.update(job.runs_done - bar.n)
        except KeyboardInterrupt:
            parts.end_job(job.pk, Status.CANCELLED)
            raise
        if job.summary is None:
            raise CommandError(f"Job {job.pk}: {job.status}. {job.error}")
        return job.summary, [
            ReportFile(file.name, file.title, bytes(file.content)) for file in job.files.all()
        ]
