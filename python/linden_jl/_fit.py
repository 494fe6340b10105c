"""A small map for one data set."""
from typing import Optional

from numpy.typing import DTypeLike

from ._library import library
from ._projection import Projection
from ._rows import Table


def fit(
    X: object, eps: Optional[float] = None, *, method: Optional[str] = None, seed: int = 0, refine: bool = False,
    max_rows: Optional[int] = None, dtype: DTypeLike = None, threads: Optional[int] = None, dim: Optional[int] = None,
    recall: Optional[float] = None, metric: Optional[str] = None, queries: object = None, top: Optional[int] = None,
) -> Projection:
    """Learn a small map from these rows. Give one of `dim`, `recall` and `eps`.

    `dim` gives the best map of that width for nearest neighbours, and `recall` the narrowest whose images give that share of each
    query's `top` (10) true neighbours. `metric` is "l2" (the default), "cosine" or "dot", and is for the images too. Recall is
    measured with `queries`, or else with rows that are held out: see the map's `neighbour_evidence`.

    `eps` gives as small a map as possible that keeps every squared distance among these rows within 1 ± eps.
    New points are not held to eps: the map's `evidence` says what is known of them. By default the map is principal
    directions with a random remainder; `method` tries random maps of one kind instead. `refine` goes lower, and gives up
    any guarantee for new points. Of more than `max_rows` rows (20,000), a sample is used.
    """
    if sum(goal is not None for goal in (eps, dim, recall)) != 1:
        raise ValueError("Give one of eps (such as 0.2), dim (such as 256) and recall (such as 0.95).")
    if eps is None:
        if method is not None or refine or max_rows is not None:
            raise ValueError("method, refine and max_rows go with eps, not with dim or recall.")
        asked = None if queries is None else Table(queries, "queries").rows(dtype)
        answer = library().ask_patiently(
            "fit_neighbours", Table(X, "X").rows(dtype), asked, dim=dim, recall=recall, metric=metric, top=top, seed=seed,
            threads=threads)
        return Projection._of(answer, threads)
    if metric is not None or queries is not None or top is not None:
        raise ValueError("metric, queries and top go with dim or recall, not with eps.")
    answer = library().ask_patiently(
        "fit", Table(X, "X").rows(dtype), eps=eps, method=method, seed=seed, refine=bool(refine), max_rows=max_rows,
        threads=threads)
    return Projection._of(answer, threads)
