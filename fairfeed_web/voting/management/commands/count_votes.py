import json
from argparse import ArgumentParser
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from tqdm import tqdm

from fairfeed_web.core.commands import SiteCommand
from ranking.funding import InvalidElection, Outcome, Reason, Rule, Verdict, count, pabulib

RULES = [rule.value for rule in Rule]


class Command(SiteCommand):
    help = (
        "Count an approval election from a Pabulib file. Exits 1 if, by its own rule, it names other winners."
    )
    requires_system_checks = []
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE.pb", help=f"at most {pabulib.MAX_BYTES:,} bytes")
        parser.add_argument("--rule", choices=RULES, help="count by this rule, and not by the file's")
        parser.add_argument("--json", action="store_true", help="print {rule, budget, spent, funded}")

    def handle(self, *args: Any, file: Path, rule: str | None, **options: Any) -> None:
        try:
            found = self.read(file)
            outcome = self.count(found, Rule(rule) if rule else own_rule(found))
        except InvalidElection as error:
            raise CommandError(f"{file.name}: {error}") from error
        except KeyboardInterrupt:
            raise CommandError("Stopped.", returncode=130) from None
        self.stdout.write(as_json(outcome) if options["json"] else as_text(outcome, found))
        if outcome.rule is found.rule and found.winners is not None:
            self.check_winners(outcome, found.winners)

    def read(self, file: Path) -> pabulib.File:
        try:
            with file.open("rb") as stream:
                return pabulib.read(stream.read(pabulib.MAX_BYTES + 1))
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from error

    def count(self, found: pabulib.File, rule: Rule) -> Outcome:
        for note in found.notes:
            self.note(note)
        election = found.election
        self.note(
            f"Counting {len(election.ballots):,} ballots on {len(election.costs):,} projects by {rule}."
        )
        with tqdm(
            total=1, bar_format="{l_bar}{bar}| {elapsed}", delay=1, mininterval=0.5, miniters=0, leave=False
        ) as bar:
            outcome = count(
                election, rule, comparison=found.comparison, progress=lambda done: bar.update(done - bar.n)
            )
        if outcome.stride > 1:
            self.note(f"To bound the work, the share was raised by up to {outcome.stride:,} at a time.")
        return outcome

    def check_winners(self, outcome: Outcome, named: frozenset[str]) -> None:
        if named == (funded := set(outcome.funded)):
            self.note("These are the winners that the file names.")
            return
        sides = {"Only in the file": named - funded, "Only in this count": funded - named}
        said = [f"{side}: {printable(', '.join(sorted(ids)))}." for side, ids in sides.items() if ids]
        if any(verdict.tie for id, verdict in outcome.verdicts.items() if id in named ^ funded):
            said.append("A tie decided here, which the city may have broken another way.")
        raise CommandError(" ".join(["The file names other winners.", *said]))


def own_rule(found: pabulib.File) -> Rule:
    if found.rule:
        return found.rule
    problem = (
        f"Its rule is {found.rule_name[:40]!r}, which FairFeed cannot count"
        if found.rule_name
        else "It names no rule"
    )
    raise InvalidElection(f"{problem}. Choose one with --rule: {', '.join(RULES)}.")


def as_json(outcome: Outcome) -> str:
    """Written by hand, since `json` would pass the amounts through floats."""
    return (
        f'{{"rule": "{outcome.rule}", "budget": {outcome.budget:f}, "spent": {outcome.spent:f}, '
        f'"funded": {json.dumps(outcome.funded)}}}'
    )


def as_text(outcome: Outcome, found: pabulib.File) -> str:
    lines = [
        f"By {outcome.rule}, {len(outcome.funded):,} of {len(outcome.verdicts):,} projects are funded, "
        f"for {money(outcome.spent)} of {money(outcome.budget)}."
    ]
    if outcome.share is not None:
        lines.append(
            f"Each voter's share began at {money(outcome.first_share)} and ended at {money(outcome.share)}."
        )
    if compared := outcome.comparison:
        lines.append(
            f"The comparison took {compared.taken}. Voters with more winners under equal-shares: "
            f"{compared.prefer_equal_shares:,}; under greedy: {compared.prefer_greedy:,}."
        )
    rows = [("Project", "Votes", "Cost", "Name", "Result")]
    for id, verdict in outcome.verdicts.items():
        name = printable(found.projects[id].get("name", ""))
        short = name if len(name) <= 30 else f"{name[:29]}…"
        rows.append((printable(id), f"{verdict.votes:,}", money(verdict.cost), short, why(verdict, outcome)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = [
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, "<>><<", widths, strict=True)
        ).rstrip()
        for row in rows
    ]
    return "\n".join([*lines, "", *table])


def why(verdict: Verdict, outcome: Outcome) -> str:
    said = {
        Reason.FUNDED: "funded",
        Reason.NO_VOTES: "no votes",
        Reason.BELOW_THRESHOLD: f"fewer than {outcome.threshold:,} votes",
        Reason.DID_NOT_FIT: f"only {money(verdict.left)} was left",
        Reason.COUNT_STOPPED: f"the count stopped at {verdict.stopped_at}",
        Reason.TOO_LITTLE_LEFT: f"its supporters had {money(verdict.kept)} left of {money(verdict.had)}",
    }[verdict.reason]
    return printable(
        f"{said} (tied with {verdict.tied_with}, decided by {verdict.tie})" if verdict.tie else said
    )


def money(amount: Decimal | None) -> str:
    return "" if amount is None else f"{amount:,.2f}".removesuffix(".00")


def printable(text: str) -> str:
    """A file's text must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
