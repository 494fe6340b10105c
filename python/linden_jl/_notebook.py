"""Small tables that a notebook shows for maps, codecs, indexes and neighbours. They bring no styles of their own."""
import html
from typing import Any, Iterable

import numpy as np

from ._rows import Array

_MAX_QUERIES = 5
_MAX_NEIGHBOURS = 10


def facts_table(title: str, **facts: object) -> str:
    """A row for each fact that is not None."""
    return _table(title, ((name, [_text(value)]) for name, value in facts.items() if value is not None))


def neighbours_table(ids: Array, distances: Array, metric: str, how: str) -> str:
    """The first few neighbours of the first few queries."""
    ids, distances = np.atleast_2d(ids, distances)
    queries, top = ids.shape
    corner = np.s_[:_MAX_QUERIES, :_MAX_NEIGHBOURS]
    title = f"Top {top:,} for {queries:,} {'query' if queries == 1 else 'queries'} by {metric}, {how}"
    rows = [
        (f"query {query}", [f"{name} ({distance:.4g})" for name, distance in zip(*found)] + ["…"] * (top > _MAX_NEIGHBOURS))
        for query, found in enumerate(zip(ids[corner], distances[corner]))]
    return _table(title, [*rows, ("…", [])] if queries > _MAX_QUERIES else rows)


def _table(title: str, rows: Iterable[tuple[str, list[str]]]) -> str:
    body = "".join(
        f"<tr><th>{html.escape(name)}</th>{''.join(f'<td>{html.escape(cell)}</td>' for cell in cells)}</tr>"
        for name, cells in rows)
    return f"<div><b>{html.escape(title)}</b><table>{body}</table></div>"


def _text(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else f"{value:,}" if type(value) is int else str(value)
