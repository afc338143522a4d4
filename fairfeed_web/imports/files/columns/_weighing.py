"""Where headers leave a choice, the cells decide, and a warning names the other reading."""

import re
from collections.abc import Collection, Mapping, Sequence
from statistics import median

from fairfeed_web.core.wording.for_staff import say
from fairfeed_web.imports.files import columns
from fairfeed_web.imports.files.columns import BY_WORDS, Sample, _translations, contents
from fairfeed_web.imports.files.messages import FIELD_NAMES, Warnings, quoted

WEIGHED = ("title", "id", "topics", "cost", "eligible")
SURE_ID = re.compile(r"id|uuid|identi\w+|cod[ei]\w*|kod|ref\w*")  # “number” may be a count
POSTAL = re.compile(r"post\w*|zip|plz|insee|ine")
MAX_HINTS = 30  # columns that are looked into, for each field
ENOUGH = 10  # rows, for their being all different to mean something


class Weighing:
    """Revises `positions`, which the headers alone have given. What staff have `stated` stands."""

    def __init__(
        self,
        headers: Sequence[str],
        positions: dict[str, int],
        stated: Mapping[str, str],
        sample: Sample,
        warnings: Warnings,
    ) -> None:
        self.headers, self.positions, self.stated = headers, positions, stated
        self.sample, self.warnings = sample, warnings
        self.overruled: dict[str, int] = {}

    def revise(self) -> None:
        for field in WEIGHED:
            if field not in self.stated:
                self._weigh(field)
        if "id" in self.overruled:
            self._leave_the_parent()
        if "title" in self.positions and "title" not in self.stated:
            self._doubt_the_titles()
        if "topics" in self.positions and "topics" not in self.stated:
            cells = self.sample(self.positions["topics"])
            if len(cells) >= ENOUGH and contents.are_codes(cells) and contents.variety(cells) == 1:
                del self.positions["topics"]  # it numbers the rows

    def name_close_readings(self, also_read: Collection[int] = ()) -> None:
        for field in ("id", "title", "description", "topics", "cost"):
            if field in self.positions and field not in self.stated and field not in self.overruled:
                rivals = (p for p in self._named(field) if p not in also_read and self._is_close(field, p))
                if (rival := next(rivals, None)) is not None:
                    self.warnings.add(
                        say(
                            "The column %(header)s was taken for the %(name)s, but %(other)s fits as well. "
                            "You can choose it instead (--column %(field)s=NAME)",
                            **self._about(field),
                            other=quoted(self.headers[rival]),
                        )
                    )

    def _weigh(self, field: str) -> None:
        first = self.positions.get(field)
        if first is not None and self._is_sure(field, first):
            return
        named = [p for p in self._named(field) if self._is_sure(field, p)]
        if (better := next(iter(named or self._hinted(field)), None)) is None:
            return
        if self.positions.get("topics") == better:  # DemocracyOS calls a proposal a topic
            del self.positions["topics"]
        if first is not None and self.sample(first):
            self._overrule(field, better)
            return
        self.positions[field] = better
        if not named:
            self.warnings.add(taken_by_cells(field, self.headers[better]))

    def _is_sure(self, field: str, position: int) -> bool:
        """A few repeats under “id” are slips. Under a longer header they may be a parent's."""
        cells = self.sample(position)
        is_strict = field == "id" and not columns.is_whole(self.headers[position])
        return contents.suits(field, cells) and not (is_strict and contents.variety(cells) < 1)

    def _leave_the_parent(self) -> None:
        """If the rows are operations of projects, operation_cost is theirs, and project_cost is not."""
        own, parents = (
            set(columns.words_of(self.headers[p])) for p in (self.positions["id"], self.overruled["id"])
        )
        subject = {word for word in own - parents if not columns.signs(word) and len(word) > 3}
        for field in ("title", "description", "topics", "cost", "district", "link", "eligible"):
            if field not in self.positions or field in self.stated:
                continue
            if subject.intersection(columns.words_of(self.headers[self.positions[field]])):
                continue
            for position in self._free():
                header = self.headers[position]
                rest = " ".join(word for word in columns.words_of(header) if word not in subject)
                is_ours = (
                    subject.intersection(columns.words_of(header))
                    and (columns.meaning(rest) or ("",))[0] == field
                )
                if is_ours and contents.suits(field, self.sample(position)):
                    self._overrule(field, position)
                    break

    def _overrule(self, field: str, better: int) -> None:
        self.overruled[field], self.positions[field] = self.positions[field], better
        self.warnings.add(
            say(
                "Going by their cells, the column %(header)s was taken for the %(name)s, and not "
                "%(other)s. If that is wrong, choose another (--column %(field)s=NAME)",
                **self._about(field),
                other=quoted(self.headers[self.overruled[field]]),
            )
        )

    def _free(self) -> list[int]:
        return [p for p in range(len(self.headers)) if p not in self.positions.values()]

    def _named(self, field: str) -> list[int]:
        """The free columns whose header names the field, the surest first."""
        ranks = {
            position: known[1]
            for position in self._free()
            if (known := columns.meaning(self.headers[position])) and known[0] == field
            if contents.allows(field, self.sample(position))
            if field != "title" or not self._could_name_people(position)
        }
        return sorted(ranks, key=ranks.__getitem__)

    def _hinted(self, field: str) -> list[int]:
        """Those with a word for the field beside unknown ones, such as “Name of the scheme”."""
        holds = {"id": self._holds_ids, "title": self._holds_titles, "eligible": self._holds_statuses}
        if field not in holds:
            return []
        open_to = self._free()
        if field == "id" and "topics" in self.positions and "topics" not in self.stated:
            open_to.append(self.positions["topics"])
        worded = [
            p
            for p in open_to
            if field in columns.signs(self.headers[p]) and not columns.is_never(self.headers[p])
        ]
        hinted = [p for p in worded[:MAX_HINTS] if contents.suits(field, self.sample(p)) and holds[field](p)]
        return sorted(hinted, key=lambda position: not self._shares_subject(position, ["title"]))

    def _holds_ids(self, position: int) -> bool:
        header, cells = self.headers[position], self.sample(position)
        words, others = columns.words_of(header), columns.signs(header) - {"id"}
        titles = self.sample(self.positions["title"]) if "title" in self.positions else cells
        if len(cells) < max(2, 0.9 * len(titles)) or contents.variety(cells) < 1:
            return False
        if not contents.are_codes(cells) or any(map(POSTAL.fullmatch, words)):
            return False
        if self._shares_subject(position, ["title"]):
            return True
        if others:  # a few rows may well have a different category_id each
            return (
                others == {"topics"}
                and (len(cells) >= ENOUGH or "topic" in words)
                and not self._labels(position)
            )
        return any(map(SURE_ID.fullmatch, words)) and not self._labels(position)

    def _holds_titles(self, position: int) -> bool:
        cells = self.sample(position)
        if columns.signs(self.headers[position]) != {"title"}:
            return False
        is_about_the_same = self._shares_subject(position, ["description"])
        return contents.suggests("title", cells) or (
            is_about_the_same and not contents.could_be_people(cells)
        )

    def _holds_statuses(self, position: int) -> bool:
        is_plain = columns.signs(self.headers[position]) <= {"eligible", "title"}
        return is_plain and contents.are_labels(self.sample(position))

    def _labels(self, position: int) -> bool:
        """Whether another column names what this one numbers, as school_name does for school_id."""
        subject = {word for word in columns.words_of(self.headers[position]) if columns.signs(word) != {"id"}}
        return any(
            set(columns.words_of(header)) - columns.NAMES == subject
            for other, header in enumerate(self.headers)
            if other != position
        )

    def _shares_subject(self, position: int, fields: Sequence[str]) -> bool:
        own = columns.unknown_words(self.headers[position])
        return any(
            own & columns.unknown_words(self.headers[self.positions[field]])
            for field in fields
            if field in self.positions
        )

    def _could_name_people(self, position: int) -> bool:
        return columns.is_bare_name(self.headers[position]) and contents.could_be_people(
            self.sample(position)
        )

    def _doubt_the_titles(self) -> None:
        """Under “Project” may stand the number of one, or a programme that many proposals belong to."""
        first = self.positions["title"]
        cells = self.sample(first)
        if not cells or contents.suits("title", cells):
            return
        is_called_title = not columns.is_bare_noun(self.headers[first])
        found = columns.by_content(self.headers, self.positions, ["title"], self.sample)
        if found and not is_called_title:
            self.positions |= found
            self.warnings.add(taken_by_cells("title", self.headers[found["title"]]))
        elif len(self.headers) > 1 and (not is_called_title or len(cells) >= ENOUGH):
            self.warnings.add(
                say(
                    "The titles in the column %(header)s are numbers, or often the same. If they are "
                    "not the titles, choose another (--column title=NAME)",
                    header=quoted(self.headers[first]),
                )
            )

    def _is_close(self, field: str, rival: int) -> bool:
        ours, theirs = self.headers[self.positions[field]], self.headers[rival]
        cells, own = self.sample(rival), self.sample(self.positions[field])
        if not contents.suits(field, cells) or cells == own or 2 * len(cells) < len(own):
            return False
        if _translations.language_of(ours) != _translations.language_of(theirs) or columns.is_bare_name(
            theirs
        ):
            return False
        if field == "description" and not contents.suggests(field, cells):
            return False
        if field == "title" and median(map(len, cells)) > 2 * contents.LONG_TEXT:
            return False
        our_rank, their_rank = ((columns.meaning(header) or ("", 0))[1] for header in (ours, theirs))
        if field in ("id", "topics") and our_rank < BY_WORDS:  # beside “id” and “category”, none is a rival
            return False
        return their_rank < BY_WORDS + 50 or our_rank >= BY_WORDS

    def _about(self, field: str) -> dict[str, str]:
        header = quoted(self.headers[self.positions[field]])
        return {"header": header, "name": _name(field), "field": field}


def taken_by_cells(field: str, header: str) -> str:
    return say(
        "Going by its cells, the column %(header)s was taken for the %(name)s. If that is "
        "wrong, choose another (--column %(field)s=NAME)",
        header=quoted(header),
        name=_name(field),
        field=field,
    )


def _name(field: str) -> str:
    return {"latitude": say("place"), "eligible": say("status")}.get(field) or FIELD_NAMES[field]
