"""scikit-learn's transformer for the maps of `fit`."""
from __future__ import annotations

from typing import Any

from . import _lazy
from ._estimator_base import BaseProjection
from ._fit import fit
from ._projection import Projection
from ._rows import whole

_DEFAULT_TOP = 10


class FittedProjection(BaseProjection):
    """Learns a small linear map from the rows of `fit`, as `linden fit` does. Nothing is subtracted from a row.

    The width is `n_components` if that is given, or else the least that reaches `recall` if that is given, or else `eps`.

    Parameters
    ----------
    n_components : int or "auto"
        The width of the best map for nearest neighbours.
    recall : float or None
        The share of each row's `top` true neighbours that the narrowest map must find. It is measured on held-out rows,
        and kept in `projection_.neighbour_evidence`.
    eps : float
        Keeps every squared distance among the rows of `fit` within 1 ± eps. Later rows are not held to it: see
        `projection_.evidence`.
    metric, top
        For nearest neighbours: "l2" (the default), "cosine" or "dot"; and the neighbours that count, by default 10, or
        for fewer than 12 rows, all but two.
    method, refine, max_rows
        For `eps`: as for `linden_jl.fit`.
    compute_inverse_components, random_state, threads
        As for `RandomProjection`.
    """

    def __init__(
        self, n_components: int | str = "auto", *, recall: float | None = None, eps: float = 0.1,
        metric: str | None = None, top: int | None = None, method: str | None = None, refine: bool = False,
        max_rows: int | None = None, compute_inverse_components: bool = False, random_state: Any = None,
        threads: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.recall = recall
        self.eps = eps
        self.metric = metric
        self.top = top
        self.method = method
        self.refine = refine
        self.max_rows = max_rows
        self.compute_inverse_components = compute_inverse_components
        self.random_state = random_state
        self.threads = threads

    def _map_for(self, X: Any) -> Projection:
        if _lazy.is_lazy(X):
            raise ValueError("The map is learnt from X, but fit does not compute a Dask collection. Fit on a sample of it.")
        if X.shape[0] < 2:
            raise ValueError("A map is learnt from at least 2 samples, but X has 1 sample.")
        return fit(
            X, **self._goal(*X.shape), metric=self.metric, method=self.method, refine=self.refine, max_rows=self.max_rows,
            seed=self._seed(), threads=self.threads)

    def _goal(self, rows: int, width: int) -> dict[str, Any]:
        # One row is held out as a query, and one more is needed for a neighbour to be missed.
        top = max(1, min(_DEFAULT_TOP, rows - 2)) if self.top is None else self.top
        if isinstance(self.n_components, str) and self.n_components == "auto":
            return {"eps": self.eps, "top": self.top} if self.recall is None else {"recall": self.recall, "top": top}
        dim = whole(self.n_components, "n_components, unless 'auto',")
        if dim > width:
            raise ValueError(f"n_components is {dim:,}, but X has only n_features={width}.")
        return {"dim": dim, "top": top}
