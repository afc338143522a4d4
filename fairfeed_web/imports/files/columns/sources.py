"""The cells behind each field, with the habits of Consul's and Decidim's exports undone."""

import re
from collections import defaultdict
from collections.abc import Mapping

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files import columns
from fairfeed_web.imports.files.cells.eligibility import STATE_HEADERS, WITHDRAWN_HEADERS
from fairfeed_web.imports.files.cells.topics import TOPIC_SEPARATOR
from fairfeed_web.imports.files.cells.values import is_count
from fairfeed_web.imports.files.columns import _summaries, _translations, contents
from fairfeed_web.imports.files.columns._weighing import Weighing, taken_by_cells
from fairfeed_web.imports.files.formats.table import Table
from fairfeed_web.imports.files.language import base_language
from fairfeed_web.imports.files.messages import Warnings, quoted
from fairfeed_web.imports.files.model import Cell, FileRefused
from fairfeed_web.imports.files.text import fold

OWN_EXPORT = {"external_id", "title", "topics"}
PERHAPS_AUTHOR = columns.NAMES - {"nazwa"}  # which is never said of people
CONSUL_FEASIBILITY = {"feasibility", "durchfuhrbarkeit", "viabilidad", "faisabilite"}
IN_A_LANGUAGE = ("title", "description", "topics", "district")
MAX_STAND_INS = 10
SHARED_BY_ROWS = ("topics", "district", "eligible")
CONSUL_PRICE = re.compile(r"\(([^()]*)\)$")


class Sources:
    def __init__(
        self, table: Table, stated: Mapping[str, str], language: str | None, warnings: Warnings
    ) -> None:
        self.table = table
        self.stated = stated
        self.positions = columns.choose(table.headers, stated, table.sample, base_language(language))
        self.statuses: dict[str, int] = {}
        self.also_read: set[int] = set()  # other languages, and further columns that rule proposals out
        self.is_own_export = OWN_EXPORT.issubset(table.headers)
        self.names = columns.unwrapped(table.headers)
        is_guessed = table.meta is None and not self.is_own_export
        weighing = Weighing(self.names, self.positions, stated, table.sample, warnings)
        if is_guessed:
            weighing.revise()
        self.language = self._choose_translations(base_language(language))
        if is_guessed:
            self._choose_versions(base_language(language), warnings)
        self._refuse_rival_titles()
        self._drop_comments_in_words(warnings)
        if self._plain_name("title") in PERHAPS_AUTHOR and "title" not in stated and table.meta is None:
            self._doubt_the_names(warnings)
        if "cost" not in self.positions and "cost" not in stated:
            self._find_consul_prices()
        self.summary: int | None = None
        if is_guessed:
            self._find_by_content(warnings)
            self._find_summary(warnings)
            weighing.name_close_readings(self.also_read)
        if "id" in weighing.overruled:
            self._doubt_shared_costs(weighing.overruled["id"], warnings)

    def unused(self) -> list[str]:
        """Ask after reading."""
        read = {*self.positions.values(), *self.also_read}
        return [
            header or say("column %(position)s", position=position + 1)
            for position, header in enumerate(self.table.headers)
            if position not in read and (header or self.table.sample(position))
        ]

    def header(self, field: str) -> str:
        return self.table.headers[self.positions[field]] if field in self.positions else ""

    def cells(self, field: str) -> list[Cell]:
        header = self.header(field)
        if field == "cost" and fold(header) in CONSUL_FEASIBILITY:
            cells = self.table.column(self.positions[field])
            return [Cell(row, "".join(CONSUL_PRICE.findall(text))) for row, text in cells]
        if not columns.TRANSLATED.fullmatch(header):
            return self._plain(field)
        stems = [_stem(header)]
        if (
            field == "topics" and "taxonomies/name" not in stems
        ):  # Decidim has a set of columns for each taxonomy
            stems += [stem for stem in self._translations() if stem.startswith("taxonomies/")]
        parts = [self._translated(stem, header) for stem in dict.fromkeys(stems)]
        return [
            Cell(cells[0].row, TOPIC_SEPARATOR.join(cell.text for cell in cells if cell.text))
            for cells in zip(*parts, strict=True)
        ]

    def verdicts(self) -> list[tuple[str, list[Cell]]]:
        """The columns that can rule a proposal out. Decidim has three: its state comes first."""
        chosen = self._plain_name("eligible")
        found = [(chosen, self.cells("eligible"))]
        for position, header in enumerate(map(columns.plain, self.names)):
            is_state = header in STATE_HEADERS and chosen in WITHDRAWN_HEADERS
            if (is_state or header == "is amend") and self.stated.get("eligible") != "":
                self.also_read.add(position)
                found.insert(0 if is_state else len(found), (header, self.table.column(position)))
        return found

    def _plain_name(self, field: str) -> str:
        return columns.plain(self.names[self.positions[field]]) if field in self.positions else ""

    def _plain(self, field: str) -> list[Cell]:
        """An empty text is taken from a column that can stand in: title_nl for title_fr, or a summary."""
        cells = self.table.column(self.positions.get(field), merged=field in SHARED_BY_ROWS)
        for position in self._stand_ins(field):
            pairs = zip(cells, self.table.column(position), strict=True)
            if (filled := [own if own.text else other for own, other in pairs]) != cells:
                self.also_read.add(position)
                cells = filled
        return cells

    def _stand_ins(self, field: str) -> list[int]:
        if field not in IN_A_LANGUAGE or field not in self.positions:
            return []
        versions = _translations.versions(self.table.headers, self.positions[field]).values()
        takes_any = field == "description" and field not in self.stated
        return [
            position
            for position, header in enumerate(self.table.headers)
            if position not in self.positions.values()
            if position in versions or (takes_any and fold(header[:100]) in columns.HEADERS[field])
        ][:MAX_STAND_INS]

    def _translations(self) -> dict[str, list[int]]:
        groups = defaultdict(list)
        for position, header in enumerate(self.table.headers):
            if columns.TRANSLATED.fullmatch(header):
                groups[_stem(header)].append(position)
        return groups

    def _translated(self, stem: str, chosen: str) -> list[Cell]:
        """Each row's text in the chosen header's language, or else in the first that it has."""
        headers = self.table.headers
        order = sorted(self._translations()[stem], key=lambda i: _language(headers[i]) != _language(chosen))
        self.also_read.update(order)
        return [
            Cell(record.number, next(filter(None, (self.table.text(record, i) for i in order)), ""))
            for record in self.table.records
        ]

    def _choose_translations(self, wanted: str | None) -> str | None:
        """Point each translated field at the wanted language, or else at the one with most titles."""
        headers, groups = self.table.headers, self._translations()
        titles = groups.get(_stem(self.header("title")))
        if not titles:
            return None
        filled = {_language(headers[i]): sum(bool(text) for _, text in self.table.column(i)) for i in titles}
        if "title" in self.stated:
            wanted = _language(self.header("title"))
        language = wanted if filled.get(wanted) else max(filled, key=filled.__getitem__)
        for field in self.positions.keys() - self.stated.keys():
            for position in groups.get(_stem(self.header(field)), []):
                if _language(headers[position]) == language:
                    self.positions[field] = position
                    break
        return language

    def _choose_versions(self, wanted: str | None, warnings: Warnings) -> None:
        """With Name-en beside Name-is, the other texts follow the titles' language."""
        if "title" not in self.positions:
            return
        headers, sample, is_stated = self.table.headers, self.table.sample, "title" in self.stated
        found = _translations.versions(headers, self.positions["title"])
        found = {code: position for code, position in found.items() if sample(position)}
        if len(found) < 2:
            return
        if self.language is None:  # or Decidim's were chosen already
            # A new round is in English until its first file says otherwise.
            if wanted and wanted in found and not is_stated and not (wanted == "en" and None in found):
                self.positions["title"] = found[wanted]
            self.language = _translations.language_of(self.header("title"))
            for field in self.positions.keys() & set(IN_A_LANGUAGE) - self.stated.keys():
                position = _translations.versions(headers, self.positions[field]).get(self.language)
                if position is not None and sample(position):
                    self.positions[field] = position
        elif self.language == wanted:
            return
        most = max(len(sample(position)) for position in found.values())
        full = [position for position in found.values() if 2 * len(sample(position)) > most]
        if len(full) > 1 and not is_stated:
            warnings.add(
                say(
                    "The titles are in two or more languages: %(headers)s. %(header)s was read. You can "
                    "choose another language (--language CODE) or title column (--column title=NAME)",
                    headers=", ".join(quoted(headers[position]) for position in full[:MAX_STAND_INS]),
                    header=quoted(self.header("title")),
                )
            )

    def _refuse_rival_titles(self) -> None:
        header = self.header("title")
        if header and "title" not in self.stated and self.table.headers.count(header) > 1:
            raise FileRefused(
                say(
                    "Row %(header_row)s: two columns are headed %(header)s. Rename one of them.",
                    header_row=self.table.header_row,
                    header=quoted(header),
                )
            )

    def _doubt_the_names(self, warnings: Warnings) -> None:
        """A form asks for her name, and then “What is your idea?”."""
        table = self.table
        ideas = (
            position
            for position, header in enumerate(table.headers)
            if position not in self.positions.values() and columns.names_proposals(header)
            if contents.suggests("title", table.sample(position))
        )
        if contents.could_be_people(table.sample(self.positions["title"])):
            self.positions["title"] = next(ideas, self.positions["title"])
        warnings.add(
            say(
                "The titles come from the column %(header)s. If it names people, choose another "
                "(--column title=NAME)",
                header=quoted(self.header("title")),
            )
        )

    def _drop_comments_in_words(self, warnings: Warnings) -> None:
        """A column headed "Comments" holds staff's remarks as often as it holds a count."""
        if "comments" not in self.stated:
            filled = [cell for cell in self.cells("comments") if cell.text]
            words = [cell for cell in filled if not is_count(cell.text)]
            if words and not any(re.fullmatch(r"\d+", cell.text) for cell in filled):
                warnings.add(
                    say(
                        "The column %(header)s is no count and was left out",
                        header=quoted(self.header("comments")),
                    ),
                    words[0],
                )
                del self.positions["comments"]

    def _find_by_content(self, warnings: Warnings) -> None:
        wanted = [field for field in columns.BY_CONTENT if field not in (*self.positions, *self.stated)]
        for field, position in columns.by_content(
            self.table.headers, self.positions, wanted, self.table.sample
        ).items():
            self.positions[field] = position
            warnings.add(taken_by_cells(field, self.header(field)))
        if self.positions.keys().isdisjoint(columns.POSITION) and self.stated.keys().isdisjoint(
            columns.POSITION
        ):
            self._find_axes(warnings)

    def _find_axes(self, warnings: Warnings) -> None:
        """Map programs head their columns X and Y."""
        axes = {name.lower(): position for position, name in enumerate(self.names)}
        if all(axis in axes and contents.are_degrees(self.table.sample(axes[axis])) for axis in "xy"):
            self.positions |= {"latitude": axes["y"], "longitude": axes["x"]}
            warnings.add(taken_by_cells("latitude", self.header("latitude")))

    def _find_summary(self, warnings: Warnings) -> None:
        if "description" not in self.positions or "description" in self.stated:
            return
        chosen, taken = self.positions["description"], self.positions.values()
        if pair := _summaries.pair(self.names, chosen, taken, self.table.sample):
            self.summary, self.positions["description"] = pair
            self.also_read.add(self.summary)
            warnings.add(
                say(
                    "The description is the column %(summary)s and then %(header)s. You can choose one "
                    "alone (--column description=NAME)",
                    summary=quoted(self.table.headers[self.summary]),
                    header=quoted(self.header("description")),
                )
            )

    def _doubt_shared_costs(self, parent: int, warnings: Warnings) -> None:
        """Each part of a project may carry the budget of the whole."""
        rows = zip(self.table.column(parent), self.cells("cost"), strict=True)
        pairs = [(group.text, cost.text) for group, cost in rows if group.text and cost.text]
        if len(pairs) > len(set(pairs)) == len(dict(pairs)) and "cost" not in self.stated:
            warnings.add(
                say(
                    "Rows with the same %(parent)s have the same cost, which may be that of them all. "
                    "Check the column %(header)s, or leave it out (--column cost=)",
                    parent=quoted(self.table.headers[parent]),
                    header=quoted(self.header("cost")),
                )
            )

    def _find_consul_prices(self) -> None:
        for position, header in enumerate(self.table.headers):
            if fold(header) in CONSUL_FEASIBILITY:
                if any(CONSUL_PRICE.search(text) for _, text in self.table.column(position)):
                    self.positions["cost"] = position
                return


def _stem(header: str) -> str:
    return header.rpartition("/")[0].lower()


def _language(header: str) -> str | None:
    return base_language(header.rpartition("/")[2])
