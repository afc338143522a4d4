"""The cells behind each field, with the habits of Consul's and Decidim's exports undone."""

import re
from collections import defaultdict
from collections.abc import Mapping

from . import columns
from .language import base_language
from .messages import Warnings, quoted
from .model import Cell, FileRefused
from .table import Table
from .text import fold
from .topics import TOPIC_SEPARATOR
from .values import STATE_HEADERS, WITHDRAWN_HEADERS, is_count

OWN_EXPORT = {"external_id", "title", "topics"}
PERHAPS_AUTHOR = {"name", "nom", "nombre"}
CONSUL_FEASIBILITY = {"feasibility", "durchfuhrbarkeit", "viabilidad", "faisabilite"}
CONSUL_PRICE = re.compile(r"\(([^()]*)\)$")


class Sources:
    def __init__(
        self, table: Table, stated: Mapping[str, str], language: str | None, warnings: Warnings
    ) -> None:
        self.table = table
        self.stated = stated
        self.positions = columns.choose(table.headers, stated)
        self.is_own_export = OWN_EXPORT.issubset(table.headers)
        self.language = self._choose_translations(base_language(language))
        self._refuse_rival_titles()
        self._drop_comments_in_words(warnings)
        if fold(self.header("title")) in PERHAPS_AUTHOR and "title" not in stated and table.meta is None:
            warnings.add(
                f"The titles come from the column {quoted(self.header('title'))}. "
                "If it names people, choose another (--column title=NAME)"
            )
        if "cost" not in self.positions and "cost" not in stated:
            self._find_consul_prices()

    def header(self, field: str) -> str:
        return self.table.headers[self.positions[field]] if field in self.positions else ""

    def cells(self, field: str) -> list[Cell]:
        header = self.header(field)
        if field == "cost" and fold(header) in CONSUL_FEASIBILITY:
            cells = self.table.column(self.positions[field])
            return [Cell(row, "".join(CONSUL_PRICE.findall(text))) for row, text in cells]
        if not columns.TRANSLATED.fullmatch(header):
            return self.table.column(self.positions.get(field))
        stems = [_stem(header)]
        if field == "topics":  # Decidim has a set of columns for each taxonomy
            stems += [stem for stem in self._translations() if stem.startswith("taxonomies/")]
        parts = [self._translated(stem, header) for stem in dict.fromkeys(stems)]
        return [
            Cell(cells[0].row, TOPIC_SEPARATOR.join(cell.text for cell in cells if cell.text))
            for cells in zip(*parts, strict=True)
        ]

    def verdicts(self) -> list[tuple[str, list[Cell]]]:
        """The columns that can rule a proposal out. Decidim keeps withdrawal and rejection apart."""
        chosen = fold(self.header("eligible"))
        found = [(chosen, self.cells("eligible"))]
        if chosen in WITHDRAWN_HEADERS:
            for position, header in enumerate(map(fold, self.table.headers)):
                if header in STATE_HEADERS:
                    return [*found, (header, self.table.column(position))]
        return found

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

    def _refuse_rival_titles(self) -> None:
        header = self.header("title")
        if header and "title" not in self.stated and self.table.headers.count(header) > 1:
            raise FileRefused(
                f"Row {self.table.header_row}: two columns are headed {quoted(header)}. Rename one of them."
            )

    def _drop_comments_in_words(self, warnings: Warnings) -> None:
        """A column headed "Comments" holds staff's remarks as often as it holds a count."""
        if "comments" not in self.stated:
            words = next((cell for cell in self.cells("comments") if not is_count(cell.text)), None)
            if words:
                warnings.add(
                    f"The column {quoted(self.header('comments'))} is no count and was left out", words
                )
                del self.positions["comments"]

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
