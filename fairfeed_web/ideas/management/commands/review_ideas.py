import re
from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from fairfeed_web.core.wording.text import one_line
from fairfeed_web.ideas import reviewing
from fairfeed_web.ideas._contacts import contact_details
from fairfeed_web.ideas.models import Seen
from fairfeed_web.rounds import log
from fairfeed_web.rounds.commands import RoundCommand, index_now
from fairfeed_web.rounds.models import Round

ID = re.compile(r"([0-9]{1,18})(?::([0-9]{1,9}))?")


class Command(RoundCommand):
    help = (
        "Accept or decline ideas, or list those that are waiting: id, version, title, description, topic, "
        "district, place and flags. Name one as ID:VERSION, and it is refused if it has changed since."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        decision = parser.add_mutually_exclusive_group()
        decision.add_argument("--accept", nargs="+", action="extend", metavar="ID", help="or: all")
        decision.add_argument("--decline", nargs="+", action="extend", metavar="ID")
        parser.add_argument("--reason", default="", metavar="TEXT", help="for declining; it is public")
        parser.add_argument(
            "--duplicate-of", metavar="NUMBER", help="decline them for repeating this proposal"
        )
        parser.add_argument(
            "--hide", action="store_true", help="only count them on the list of declined ideas"
        )

    def handle_round(self, round: Round, options: dict[str, Any]) -> None:
        if not options["decline"] and (options["reason"] or options["duplicate_of"] or options["hide"]):
            raise CommandError("--reason, --duplicate-of and --hide go with --decline.")
        if options["accept"]:
            self.accept(round, options["accept"])
        elif options["decline"]:
            self.decline(round, options)
        else:
            self.show(round)

    def accept(self, round: Round, ids: list[str]) -> None:
        seen = self.named(round, ids)
        proposals = reviewing.accept(round, seen, by=log.COMMAND_LINE)
        at_any_version = {each.pk for each in seen if each.version is None}
        for proposal in proposals:
            idea = proposal.idea
            doubts = {
                "may hold contact details": contact_details(idea),
                "has a picture, which this command cannot show": idea.has_picture,
                "has changed since it was sent": idea.version > 1 and idea.pk in at_any_version,
            }
            for doubt in filter(doubts.get, doubts):
                self.note(f"Warning: proposal {proposal.external_id} is public, and {doubt}.")
        index_now(round, self)
        self.stdout.write(
            f"{round.slug}: {len(proposals):,} accepted, {round.ideas.waiting().count():,} waiting."
        )

    def decline(self, round: Round, options: dict[str, Any]) -> None:
        if "all" in options["decline"]:
            raise CommandError("A declined idea becomes public, so read each one and name it by its id.")
        number = options["duplicate_of"]
        repeated = None if number is None else reviewing.numbered(round, number)
        if not (repeated or options["reason"].strip()):
            raise CommandError("--decline needs a public --reason, or --duplicate-of.")
        ideas = reviewing.decline(
            round,
            self.named(round, options["decline"]),
            options["reason"],
            by=log.COMMAND_LINE,
            duplicate_of=repeated,
            hidden=options["hide"] or None,
        )
        for idea in ideas:
            if not (idea.is_listed or options["hide"]):
                self.note(f"Idea {idea.pk} may hold contact details, so the public list only counts it.")
        self.stdout.write(
            f"{round.slug}: {len(ideas):,} declined, {round.ideas.waiting().count():,} waiting."
        )

    def show(self, round: Round) -> None:
        ideas = list(round.ideas.waiting().order_by("pk"))
        for idea in ideas:
            found = {
                "picture": idea.has_picture,
                "contact details": contact_details(idea),
                "suggested topic": idea.is_topic_suggested,
            }
            flags = filter(found.get, found)
            texts = (idea.title, idea.description, idea.topic, idea.district, idea.place, ", ".join(flags))
            self.stdout.write("\t".join([str(idea.pk), str(idea.version), *map(one_line, texts)]))
        self.note(f"Waiting for review: {len(ideas):,}.")

    def named(self, round: Round, ids: list[str]) -> list[Seen]:
        if ids == ["all"]:
            return [Seen(pk) for pk in round.ideas.waiting().values_list("pk", flat=True)]
        seen = []
        for text in ids:
            if not (found := ID.fullmatch(text)):
                raise CommandError(f"Expected an idea's id, or 'all' by itself, not {one_line(text)!r}.")
            seen.append(Seen(int(found[1]), int(found[2]) if found[2] else None))
        return seen
