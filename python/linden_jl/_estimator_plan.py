"""How the estimators of random maps choose a width from the shape of their input."""
from __future__ import annotations

import math
from abc import abstractmethod
from typing import Any

import scipy.sparse

from . import _lazy
from ._estimator_base import BaseProjection
from ._plan import Plan, plan
from ._projection import Projection
from ._rows import whole


class PlannedProjection(BaseProjection):
    n_components: int | str
    eps: float

    @abstractmethod
    def _make_map(self, rows: int | None, width: int, sparse: bool) -> Projection:
        """The map for input of this shape. A Dask collection may not know its rows."""

    def _map_for(self, X: Any) -> Projection:
        rows = _lazy.known_rows(X) if _lazy.is_lazy(X) else X.shape[0]
        return self._make_map(rows, self.n_features_in_, scipy.sparse.issparse(getattr(X, "_meta", X)))

    def _warning(self, projection: Projection) -> str | None:
        if projection.dim > projection.input_dim or (projection.dim == projection.input_dim and self.n_components == "auto"):
            return f"The map goes from {projection.input_dim:,} dimensions to {projection.dim:,}, which saves nothing."
        return None

    def _asked_dimension(self) -> int | None:
        """None for "auto"."""
        if isinstance(self.n_components, str) and self.n_components == "auto":
            return None
        return whole(self.n_components, "n_components, unless 'auto',")

    def _plan(self, points: int | None, width: int, **details: Any) -> Plan:
        if points is None:
            raise ValueError("n_components='auto' needs the number of rows, which this Dask collection does not know. "
                             "Give n_components, or RandomProjection's n_points.")
        if points < 2:
            raise ValueError(f"n_components='auto' needs at least 2 samples, but has {points} sample.")
        details["rank" if details.get("preserve") == "subspace" else "points"] = points
        planned = plan(input_dim=width, eps=self.eps, **details)
        if planned.dim > width and not self._may_fall_short(points, width):
            raise ValueError(f"eps={self.eps} for {points:,} samples takes {planned.dim:,} dimensions by the {planned.method} "
                             f"method, but X has only n_features={width}. Raise eps, or give n_components.")
        return planned

    def _may_fall_short(self, points: int, width: int) -> bool:
        """Whether to make a map even if no width up to the input's is promised to keep `eps`."""
        return False


class NamesakeProjection(PlannedProjection):
    """A class that has the name of one of scikit-learn's, and so accepts every shape that it accepts."""

    eps_: float | None

    def _may_fall_short(self, points: int, width: int) -> bool:
        return self._textbook_dimension(points) <= width

    def _textbook_dimension(self, points: int) -> int:
        """Dasgupta and Gupta's bound, rounded down, which is scikit-learn's choice."""
        return int(4 * math.log(points) / (self.eps**2 / 2 - self.eps**3 / 3))

    def _dimension(self, points: int | None, width: int, method: str) -> int:
        """Chooses the width, and records in `eps_` what "auto" then promises."""
        self.eps_ = None
        if (asked := self._asked_dimension()) is not None:
            return asked
        planned = self._plan(points, width, method=method)
        dim = self._widened(planned)
        if dim <= width:
            self.eps_ = self.eps
        else:
            dim = self._textbook_dimension(planned.points)
            self.eps_ = self._eps_at(planned, dim)
        return dim

    def _widened(self, planned: Plan) -> int:
        """The width that keeps `eps`, given the arguments that the plan did not know of."""
        return planned.dim

    def _eps_at(self, planned: Plan, dim: int) -> float | None:
        return plan(planned.points, planned.input_dim, dim=dim, method=planned.method, nonzeros=self._nonzeros(dim)).eps

    def _nonzeros(self, dim: int) -> int | None:
        """None for the method's default."""
        return None

    def _warning(self, projection: Projection) -> str | None:
        if self.n_components != "auto" or self.eps_ == self.eps:
            return super()._warning(projection)
        kept = "no eps below 1" if self.eps_ is None else f"eps={math.ceil(self.eps_ * 1e4) / 1e4}"
        return (f"No width up to n_features={projection.input_dim} keeps eps={self.eps} with 99% probability. The map has "
                f"scikit-learn's {projection.dim:,} dimensions, which keep {kept} with that probability. "
                "RandomProjection needs fewer.")
