"""scikit-learn's transformer for the maps of `fit`."""
from __future__ import annotations

from typing import Any

from . import _lazy
from ._estimator_base import BaseProjection
from ._fit import fit
from ._projection import Projection
from ._rows import whole

_DEFAULT_RECALL = 0.95


class FittedProjection(BaseProjection):
    """Learns a small linear map from the rows of `fit`, as `linden fit` does. Nothing is subtracted from a row.

    Without `n_components`, one of `recall` and `eps` chooses the width. With none of them, `recall` is 0.95.

    Parameters
    ----------
    n_components : int or None
        The width of the best map for nearest neighbours. `recall` and `eps` are then not used.
    recall : float or None
        The share of each row's `top` true neighbours that the narrowest map must find. It is measured on held-out rows,
        and kept in `projection_.neighbour_evidence`.
    eps : float or None
        Keeps every squared distance among the rows of `fit` within 1 ± eps. Later rows are not held to it: see
        `projection_.evidence`.
    metric, top
        Without `eps`: "l2" (the default), "cosine" or "dot"; and the neighbours that count, by default 10.
    method, refine, max_rows
        With `eps`: as for `linden_jl.fit`.
    compute_inverse_components, random_state, threads
        As for `RandomProjection`.
    """

    def __init__(
        self, n_components: int | None = None, *, recall: float | None = None, eps: float | None = None,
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
            X, **self._goal(X.shape[1]), metric=self.metric, top=self.top, method=self.method, refine=self.refine,
            max_rows=self.max_rows, seed=self._seed(), threads=self.threads)

    def _goal(self, width: int) -> dict[str, Any]:
        if self.n_components is not None:
            dim = whole(self.n_components, "n_components")
            if dim > width:
                raise ValueError(f"n_components is {dim:,}, but X has only n_features={width}.")
            return {"dim": dim}
        if self.eps is None:
            return {"recall": _DEFAULT_RECALL if self.recall is None else self.recall}
        if self.recall is not None:
            raise ValueError("Give one of recall and eps, not both.")
        return {"eps": self.eps}
