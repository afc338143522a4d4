"""What a header says by itself."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from fairfeed_web.imports.files.columns import header_words
from fairfeed_web.imports.files.text import fold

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
POSITION = ("latitude", "longitude")
COORDINATES = re.compile(r"coord\w*|koordina\w*")
BOTH = {
    "latlon",
    "latlng",
    "latlong",
    "lonlat",
    "lnglat",
    "longlat",
    "latitudelongitude",
    "longitudelatitude",
}


def _pattern(words: str) -> re.Pattern[str]:
    return re.compile("|".join(f"({word.replace('*', '.*')})" for word in words.split()))


_SIGNS = {field: _pattern(words) for field, words in header_words.SIGNS.items()}
_FILLERS, _NEVER = _pattern(header_words.FILLERS), _pattern(header_words.NEVER)
_PROPOSAL, _NO_AMOUNT = _pattern(header_words.PROPOSAL), _pattern(header_words.NO_AMOUNT)
_PLACE = _pattern(header_words.PLACE)
ENVELOPE = re.compile(r"(?:features?[./])?(?:properties|attributes|fields)[./_]+(?=\w)", re.IGNORECASE)


def unwrapped(headers: Sequence[str]) -> list[str]:
    """Without the prefix that flattened JSON gives to most headers, as in properties.name."""
    starts = Counter(header.partition(".")[0] for header in headers if re.match(r"\w+\.\w", header))
    for start, count in starts.most_common(1):
        if count >= max(3, len(headers) / 2) and not meaning(start) and not is_never(start):
            return [header.removeprefix(f"{start}.") for header in headers]
    return list(headers)


def meaning(header: str) -> tuple[str, int] | None:
    """The field that a header names, and a rank: the lower, the surer."""
    return _meaning(header) if len(header) < 100 else None


def is_never(header: str) -> bool:
    """It is about people, votes or attachments."""
    return any(map(_NEVER.fullmatch, words_of(header)))


def names_proposals(header: str) -> bool:
    return any(map(_PROPOSAL.fullmatch, words_of(header))) and not is_never(header)


def names_a_place(header: str) -> bool:
    return any(map(_PLACE.fullmatch, words_of(header))) or not signs(header).isdisjoint(POSITION)


def signs(header: str) -> set[str]:
    """The fields for which the header has a word."""
    words = words_of(header)
    return {field for field, pattern in _SIGNS.items() if any(map(pattern.fullmatch, words))}


def unknown_words(header: str) -> set[str]:
    return {
        word
        for word in words_of(header)
        if len(word) > 3 and not signs(word) and not _FILLERS.fullmatch(word)
    }


def plain(header: str) -> str:
    """Folded, and without the envelope of GeoJSON or ArcGIS."""
    return fold(_opened(header[:200]))


def is_bare_name(header: str) -> bool:
    """It does not say whose name."""
    return plain(header) in NAMES


def is_bare_noun(header: str) -> bool:
    """“Project”, unlike “Project title”."""
    name = plain(header)
    return (
        " " not in name and bool(_PROPOSAL.fullmatch(name)) and not name.endswith(("titel", "title", "name"))
    )


def is_whole(header: str) -> bool:
    return (meaning(header) or ("", BY_WORDS))[1] < BY_WORDS


@lru_cache(maxsize=1024)
def _meaning(header: str) -> tuple[str, int] | None:
    header = _opened(header)
    if translated := TRANSLATED.fullmatch(header):
        header = re.sub(r"/\d+$|(?<!scope)/name$", "", translated[1])
    name = fold(UNIT.sub("", header.casefold()))
    return _MEANING.get(f"{name} #".strip() if "#" in header else name) or _by_words(words_of(header))


def _opened(header: str) -> str:
    return header[envelope.end() :] if (envelope := ENVELOPE.match(header)) else header


def words_of(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _opened(header[:200]))
    return fold(UNIT.sub("", spaced.casefold())).replace("ł", "l").split()


def _by_words(words: list[str]) -> tuple[str, int] | None:
    if words[:2] in (["original", "proposal"], ["participatory", "space"]):  # Decidim's, about something else
        return None
    if len(words) > 8 or any(map(_NEVER.fullmatch, words)):
        return None
    if half := _half_of_a_place(words):
        return half, BY_WORDS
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


def _half_of_a_place(words: list[str]) -> str | None:
    """As in location.lat, coordinates/lng, geometry.coordinates.0, or “lat lon” for both."""
    rest = [word for word in words if not _PLACE.fullmatch(word) and not COORDINATES.fullmatch(word)]
    if len(rest) == len(words) == 1 and rest[0] not in BOTH:
        return None
    if "".join(rest) in BOTH or (not rest and any(map(COORDINATES.fullmatch, words))):
        return "latitude"
    if len(rest) != 1:
        return None
    if rest[0] in ("0", "1"):  # “Location 1” is no index
        return {"0": "longitude", "1": "latitude"}[rest[0]] if words[-2] == "coordinates" else None
    axis = {"x": "longitude", "y": "latitude", "long": "longitude"}.get(rest[0])
    return axis or next((field for field in POSITION if _SIGNS[field].fullmatch(rest[0])), None)
