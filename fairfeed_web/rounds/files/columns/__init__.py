"""Which column holds what."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from fairfeed_web.core.staff import say
from fairfeed_web.rounds.files.columns import contents, header_words
from fairfeed_web.rounds.files.messages import FIELD_NAMES, quoted
from fairfeed_web.rounds.files.model import FileRefused
from fairfeed_web.rounds.files.text import fold

# Whole headers, folded. Others are recognised by their words, and come after these.
# Where a file has several, the earliest wins.
_HEADERS = {
    "id": """external id, id, project id, proposal id, idea id, projekt id, vorschlag id, vorschlags id,
        project number, proposal number, idea number, project no, proposal no, idea #, project #, proposal #,
        projektnummer, vorschlagsnummer, projekt nr, vorschlag nr, vorschlags nr, id propuesta, id projet,
        identifier, identificador, identifiant, kennung, reference, referencia, ref, codigo, code,
        number, nummer, numero, nr, lfd nr, no, n, num, #""",
    "title": """title, project title, proposal title, idea title, project name, proposal name, idea name,
        titel, projekttitel, vorschlagstitel, titel des vorschlags, projektname, uberschrift, kurztitel,
        titulo, titulo del proyecto, titulo de la propuesta, nombre del proyecto, nombre de la propuesta,
        titre, titre du projet, titre de la proposition, intitule, intitule du projet, nom du projet,
        bezeichnung, proposal, project, idea, vorschlag, projekt, idee, massnahme, propuesta, proyecto,
        proposition, projet, proposta, projeto, progetto, projecte, voorstel, ehdotus, zadanie, name, nombre, nom""",
    "description": """description, project description, proposal description, idea description, body,
        beschreibung, projektbeschreibung, descripcion, descripcion del proyecto, description du projet,
        descriptif, details, text, texto, texte, summary, kurzbeschreibung, inhalt, resumen, resume""",
    "topics": """topics, topic, categories, category, category name, themes, theme, kategorien, kategorie,
        themen, thema, themenbereich, themenfeld, rubrik, categorias, categoria, temas, tema, tematica,
        categorie, thematiques, thematique, taxonomies, committee, tags, schlagworte, etiquetas""",
    "cost": """cost, costs, estimated cost, cost estimate, total cost, project cost, budget amount, kosten,
        geschatzte kosten, kostenschatzung, gesamtkosten, coste, costo, coste estimado, costo estimado, cout,
        cout estime, price, preis, precio, prix, budget, presupuesto, amount, betrag, importe, montant""",
    "district": """district, council district, neighbourhood, neighborhood, ward, borough, stadtteil, bezirk,
        stadtbezirk, ortsteil, distrito, barrio, quartier, arrondissement, scope name, scope of operation,
        rahmenbedingungen, ambito de actuacion""",
    "link": "link, url, website, web, webseite, enlace, lien, site web",
    "submitted": """submitted, submitted at, submitted on, date submitted, submission date, published at,
        created at, created, eingereicht, eingereicht am, erstellt am, einreichungsdatum, eingangsdatum,
        fecha de envio, fecha de creacion, fecha de presentacion, date de depot, date de soumission,
        date de creation, depose le, soumis le, date, datum, fecha""",
    "comments": """comments count, comment count, number of comments, anzahl kommentare, comments,
        kommentare, comentarios, commentaires""",
    "eligible": """eligible, zugelassen, zulassig, elegible, admitida, admisible, recevable, feasibility,
        feasible, durchfuhrbarkeit, machbarkeit, viabilidad, faisabilite, withdrawn, zuruckgezogen,
        retirada, retiree, state, status, estado, statut""",
    "latitude": "latitude, lat, breitengrad, latitud, coordinates, koordinaten, coordenadas, coordonnees",
    "longitude": "longitude, lon, lng, long, langengrad, longitud",
}
HEADERS = {field: [name.strip() for name in names.split(",")] for field, names in _HEADERS.items()}
FIELDS = tuple(HEADERS)
_MEANING = {name: (field, rank) for field, names in HEADERS.items() for rank, name in enumerate(names)}
_MEANING |= {name.replace(" ", ""): meaning for name, meaning in _MEANING.items()}
# Decidim has a column for each language: title/en, category/name/de, taxonomies/5/pt-BR.
TRANSLATED = re.compile(
    r"(title|name|body|description|(?:category|categories|topics?|scope|district|taxonomies)/name|taxonomies/\d+)/([a-z]{2}(?:[-_]\w+)?)",
    re.IGNORECASE,
)
UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\b(?:in |en )?(?:eur|euros?|usd|gbp|chf|pln)\b|\b(?:in|en) \W$")


BY_WORDS = 100  # ranks from here on
NAMES = {"name", "nom", "nombre", "nome", "naam", "nimi", "nazwa"}
ONLY_ALONE = {
    "id",
    "submitted",
    "eligible",
    "latitude",
    "longitude",
}  # “Date of delivery” is not the submission
BY_CONTENT = ("eligible", "link", "cost", "latitude", "description", "title")

Sample = Callable[[int], Sequence[str]]


def _pattern(words: str) -> re.Pattern[str]:
    return re.compile("|".join(f"({word.replace('*', '.*')})" for word in words.split()))


_SIGNS = {field: _pattern(words) for field, words in header_words.SIGNS.items()}
_FILLERS, _NEVER = _pattern(header_words.FILLERS), _pattern(header_words.NEVER)
_PROPOSAL, _NO_AMOUNT = _pattern(header_words.PROPOSAL), _pattern(header_words.NO_AMOUNT)


def meaning(header: str) -> tuple[str, int] | None:
    """The field that a header names, and a rank: the lower, the surer."""
    return _meaning(header) if len(header) < 100 else None


def is_never(header: str) -> bool:
    """It is about people, votes or attachments."""
    return any(map(_NEVER.fullmatch, _words(header)))


def names_proposals(header: str) -> bool:
    return any(map(_PROPOSAL.fullmatch, _words(header))) and not is_never(header)


def is_bare_name(header: str) -> bool:
    """It does not say whose name."""
    return fold(header) in NAMES


def is_whole(header: str) -> bool:
    return (meaning(header) or ("", BY_WORDS))[1] < BY_WORDS


@lru_cache(maxsize=1024)
def _meaning(header: str) -> tuple[str, int] | None:
    if translated := TRANSLATED.fullmatch(header):
        header = re.sub(r"/\d+$|(?<!scope)/name$", "", translated[1])
    name = fold(UNIT.sub("", header.casefold()))
    return _MEANING.get(f"{name} #".strip() if "#" in header else name) or _by_words(_words(header))


def _words(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    return fold(UNIT.sub("", spaced.casefold())).replace("ł", "l").split()


def _by_words(words: list[str]) -> tuple[str, int] | None:
    if words[:2] in (["original", "proposal"], ["participatory", "space"]):  # Decidim's, about something else
        return None
    if len(words) > 8 or any(map(_NEVER.fullmatch, words)):
        return None
    if len(words) > 1 and len(words[-1]) == 2 and not _SIGNS["id"].fullmatch(words[-1]):
        words = words[:-1]  # a language
    found: dict[str, int] = {}
    strange = 0
    for word in words:
        stem = _FILLERS.fullmatch(word) and re.sub(r"^(?:projec?k?t|vorschlag)s?", "", word)  # Projektkosten
        signs = {field: sign for field, signs in _SIGNS.items() if (sign := signs.fullmatch(stem or word))}
        found |= {field: min(sign.lastindex or 0, found.get(field, 99)) for field, sign in signs.items()}
        strange += not signs and not _FILLERS.fullmatch(word)
    is_name = not NAMES.isdisjoint(words)
    if len(found) > 1:  # “Name of the district” and “Number of comments” are about the latter
        strange += "id" in found
        found = {
            field: rank
            for field, rank in found.items()
            if field != "id" and not (field == "title" and is_name)
        } or {"title": found["title"] + 20}
    if "area" in words and len(found) > 1 and "topics" in found:  # área temática
        found.pop("district", None)
    if len(found) != 1:
        return None
    [(field, rank)] = found.items()
    if strange and (field in ONLY_ALONE or (field == "title" and is_name)):
        return None
    if field == "cost" and any(map(_NO_AMOUNT.fullmatch, words)):
        return None
    return field, BY_WORDS + 50 * strange + rank


def find(headers: Sequence[str], wanted: str) -> int | None:
    """The position of a header that a person named, perhaps in another case."""
    if wanted in headers:
        return headers.index(wanted)
    folded = fold(wanted)
    return next((i for i, header in enumerate(headers) if folded and fold(header[:200]) == folded), None)


def guess(
    headers: Sequence[str], sample: Sample | None = None, language: str | None = None
) -> dict[str, int]:
    """With a `sample` of each column, a guess from single words must also suit the cells."""
    candidates = []
    for position, header in enumerate(headers):
        if known := meaning(header):
            field, rank = known
            cells = sample(position) if sample and rank >= BY_WORDS else []
            if field == "title" and fold(header) in NAMES:
                rank += 10 * BY_WORDS  # it may be the author's
            if contents.allows(field, cells) if cells else (not sample or known[1] < BY_WORDS + 50):
                is_hers = _words(header)[-1:] == [language]
                is_sparse = bool(sample) and known[1] >= BY_WORDS and not cells
                candidates.append((is_sparse, rank, not is_hers, -len(cells), position, field))
    found: dict[str, int] = {}
    for *_, position, field in sorted(candidates):
        found.setdefault(field, position)
    return found


def by_content(
    headers: Sequence[str], taken: Mapping[str, int], wanted: Sequence[str], sample: Sample
) -> dict[str, int]:
    """Columns for the `wanted` fields, among those whose header says nothing."""
    free = {
        position: cells
        for position, header in enumerate(headers)
        if position not in taken.values()
        and not is_never(header)
        and (meaning(header) or ("title",))[0] == "title"
        and "/" not in header
        and len(headers) > 1
        # Unless it asks a question, or others are known, there may be no header, and this is the first proposal.
        and (header.endswith("?") or len(taken) > 1 or not contents.suggests("title", [header]))
        and (cells := sample(position))
    }
    found: dict[str, int] = {}
    for field in sorted(wanted, key=lambda field: field != "title"):
        fitting = [position for position, cells in free.items() if contents.suggests(field, cells)]
        if field == "description":
            fitting.sort(key=lambda position: -sum(map(len, free[position])))
        elif field == "title":
            fitting.sort(key=lambda position: contents.suggests("description", free[position]))
        if fitting:
            del free[found.setdefault(field, fitting[0])]
    return found


def choose(
    headers: Sequence[str],
    stated: Mapping[str, str],
    sample: Sample | None = None,
    language: str | None = None,
) -> dict[str, int]:
    """The position of each field's column: as stated, or else as guessed from the remaining headers."""
    chosen: dict[str, int] = {}
    for field, header in stated.items():
        if not header:
            continue
        if (position := find(headers, header)) is None:
            raise FileRefused(
                say(
                    "No column is headed %(header)s. Choose another for the %(name)s (--column "
                    "%(field)s=NAME). %(listed)s",
                    header=quoted(header),
                    name=FIELD_NAMES[field],
                    field=field,
                    listed=listed(headers),
                ),
                [header for header in headers if header],
            )
        chosen[field] = position
    rest = guess(
        ["" if position in chosen.values() else header for position, header in enumerate(headers)],
        sample,
        language,
    )
    chosen |= {field: position for field, position in rest.items() if field not in stated}
    return {field: chosen[field] for field in FIELDS if field in chosen}


def listed(headers: Sequence[str]) -> str:
    names = [quoted(header) for header in headers if header]
    shown = ", ".join(names[:30])
    return (
        say("The columns are %(shown)s and more.", shown=shown)
        if len(names) > 30
        else say("The columns are %(shown)s.", shown=shown)
    )
