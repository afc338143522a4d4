from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from tqdm import tqdm

from simulation.paper import comparison
from simulation.paper.charts import charts
from simulation.paper.experiments import REPLICATIONS, run_experiments, scenarios
from simulation.paper.figures import figures
from simulation.reporting.report import ReportFile, json_bytes, write_report


class Command(BaseCommand):
    help = "Print each simulated figure of the paper beside ours."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
        parser.add_argument("--report", type=Path, metavar="DIR", help="write the charts and figures here")

    def handle(self, *args: Any, **options: Any) -> None:
        folder = options["report"]
        if folder:
            self._write(folder, [])  # a folder that cannot be written is refused before the wait
        plan = scenarios()
        total = sum(scenario.run_count for scenario in plan.values())
        try:
            with tqdm(total=total, unit="run", leave=False, mininterval=0.5) as bar:
                results = run_experiments(plan, bar.update)
        except KeyboardInterrupt:
            raise CommandError("Interrupted.", returncode=130) from None

        sections = figures(results)
        data = json_bytes({"replications": REPLICATIONS, "figures": comparison.as_data(sections)})
        if folder:
            self._write(folder, [*charts(results), ReportFile("figures.json", "The comparison", data)])
        self.stdout.write(data.decode() if options["json"] else comparison.as_text(sections))

    def _write(self, folder: Path, files: list[ReportFile]) -> None:
        try:
            write_report(folder, files)
        except OSError as error:
            raise CommandError(f"--report: cannot write to the folder {folder}: {error.strerror}.") from None
