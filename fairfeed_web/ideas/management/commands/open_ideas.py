from argparse import ArgumentParser
from typing import Any

from django.db import transaction
from django.urls import reverse

from fairfeed_web.core.commands import SiteCommand
from fairfeed_web.ideas.stage import IDEAS
from fairfeed_web.imports.importing import prepare_round
from fairfeed_web.rounds import log, stages
from fairfeed_web.rounds.commands import index_now
from fairfeed_web.rounds.models import Access


class Command(SiteCommand):
    help = "Take citizens' ideas from now on, creating the round if needed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--round", required=True, metavar="SLUG", dest="slug")
        parser.add_argument("--access", choices=Access.values, help="default for a new round: guest")
        parser.add_argument("--language", metavar="xx", help="of the ideas; default for a new round: en")

    def handle(self, *args: Any, slug: str, **options: Any) -> None:
        with transaction.atomic():
            round = prepare_round(slug, None, access=options["access"], language=options["language"])
            is_opening = stages.open_now(round, IDEAS, by=log.COMMAND_LINE)
        index_now(round, self)
        if is_opening:
            self.stdout.write(f"{round.slug} takes ideas at {reverse('new_idea', args=[round.slug])}.")
        else:
            self.stdout.write(f"{round.slug} was taking ideas already.")
