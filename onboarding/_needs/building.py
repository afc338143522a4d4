"""Makes `data/vectors.npz`. After editing a text file beside it, run `python -m onboarding._needs.building`."""

import hashlib

import numpy as np

from onboarding import builtin
from onboarding._needs import table
from onboarding._needs.refusals import vector_of
from onboarding.builtin.stances import mentions_in
from onboarding.matching.embedders import LocalEmbedder, Vectors, unit_rows
from onboarding.vocabulary import NO_ROUND

SOURCES = ("remedies.jsonl", "refusals.txt", "no_refusals.txt")
AXES = 256
COMMON = 0.5  # how much is left out of what all remedies share, which would favour a few bland proposals
RIDGE = 1.0


def fingerprint() -> str:
    """Of what the vectors were made from. The file holds it, so that a test can tell when they are stale."""
    lines = [LocalEmbedder.name, *(line for name in SOURCES for line in table.lines(name))]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def build() -> None:
    embed, remedies = LocalEmbedder().embed, table.remedies()
    texts = np.array([embed([*remedy.titles, *remedy.names.values(), *remedy.needs]) for remedy in remedies])
    refusals = table.lines("refusals.txt")
    others = table.lines("no_refusals.txt") + [need for remedy in remedies for need in remedy.needs]
    titles, names = len(remedies[0].titles), len(remedies[0].names)
    kinds = unit_rows(
        np.sum([unit_rows(texts[:, :end].mean(axis=1)) for end in (titles, titles + names)], axis=0)
    )
    axes = np.linalg.svd(texts.reshape(-1, texts.shape[2]), full_matrices=False)[2][:AXES]
    along = texts @ axes.T
    step = np.abs(along).max(axis=(0, 1)) / 127
    np.savez_compressed(
        table.VECTORS,
        axes=axes.astype(np.float16),
        texts=np.rint(along / step).astype(np.int8),
        step=step,
        centres=unit_rows(texts.mean(axis=1)).astype(np.float16),
        proposals=unit_rows(kinds - COMMON * kinds.mean(axis=0)).astype(np.float16),
        refusal=_direction(embed(refusals), np.vstack([embed(others), *texts[:, : titles + names]])),
        meant=_direction(_taken_for_refusals(refusals), _taken_for_refusals(others)),
        fingerprint=fingerprint(),
    )


def _taken_for_refusals(texts: list[str]) -> Vectors:
    mentions = (mention for text in texts for mention in mentions_in(builtin.parse(text, (), NO_ROUND)[2]))
    embed = LocalEmbedder().embed
    return np.array([vector_of(m, embed) for m in mentions if m.is_against and m.is_judged])


def _direction(ayes: Vectors, noes: Vectors) -> Vectors:
    """Ridge regression onto 1 and −1, with both groups weighing the same. The last number is the intercept."""
    rows = np.c_[np.vstack([ayes, noes]), np.ones(len(ayes) + len(noes))]
    signed = np.r_[np.ones(len(ayes)), np.full(len(noes), -len(ayes) / len(noes))]
    gram = rows.T * np.abs(signed) @ rows + RIDGE * np.eye(rows.shape[1])
    return np.asarray(np.linalg.solve(gram, rows.T @ signed), np.float32)


if __name__ == "__main__":
    build()
