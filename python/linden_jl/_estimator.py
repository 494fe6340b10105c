"""scikit-learn's transformers, with Linden's maps."""
from __future__ import annotations

import math
import os
from numbers import Real
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _lazy
from ._batches import project_in_batches
from ._estimator_plan import NamesakeProjection, PlannedProjection
from ._plan import Plan, plan
from ._projection import Projection
from ._recipes import reading_of


class RandomProjection(PlannedProjection):
    """Makes rows narrower and keeps their distances, by the same maps as the `linden` command.

    Parameters
    ----------
    n_components : int or "auto"
        The width of the result. "auto" takes the least that keeps every squared distance within 1 ± `eps`.
    method : str or None
        "gaussian", "rademacher", "achlioptas", "orthogonal", "fjlt", "hadamard" or "sparse". By default, the smallest
        with a proof for "auto", and otherwise the fastest for the input of `fit`.
    eps, failure, preserve, n_points
        For "auto": the tolerance; the chance allowed that any pair is outside it; "distances", "inner-products" or
        "angles"; and the number of points to cover, later ones included, which by default is the rows given to `fit`.
    nonzeros : int or None
        The non-zeros in each column of a "sparse" map, which it implies.
    using : path, Projection or None
        A ready map, which `fit` keeps in place of choosing one. The arguments above and `random_state` are then not used.
    normalize : bool
        Whether to scale each result to length 1.
    dtype : "float16", "int8" or None
        The type to round results to. `fit` chooses int8's scale from X. Both add to a map in `using` that has neither.
    compute_inverse_components : bool
        Whether to offer `inverse_components_`. `inverse_transform` does not need it.
    random_state : int, RandomState, Generator or None
        An integer is the command's `--seed`. Otherwise the seed is drawn.
    threads : int or None
        By default every core, or one for each Dask task. The result does not depend on it.

    Examples
    --------
    >>> RandomProjection(n_components=256, method="hadamard", random_state=7).fit_transform(np.ones((10, 1536))).shape
    (10, 256)
    """

    def __init__(
        self, n_components: int | str = "auto", *, method: str | None = None, eps: float = 0.1, failure: float = 0.01,
        preserve: str = "distances", n_points: int | None = None, nonzeros: int | None = None,
        using: str | os.PathLike[str] | Projection | None = None, compute_inverse_components: bool = False,
        random_state: Any = None, threads: int | None = None, normalize: bool = False, dtype: Any = None,
    ) -> None:
        self.normalize = normalize
        self.dtype = dtype
        self.n_components = n_components
        self.method = method
        self.eps = eps
        self.failure = failure
        self.preserve = preserve
        self.n_points = n_points
        self.nonzeros = nonzeros
        self.using = using
        self.compute_inverse_components = compute_inverse_components
        self.random_state = random_state
        self.threads = threads

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> RandomProjection:
        """A fitted estimator for a recipe file. It keeps that map when it is cloned or fitted again."""
        projection = Projection.load(path)
        estimator = cls(using=projection)
        estimator.n_features_in_ = projection.input_dim
        if names := _dimension_names(projection):
            estimator.feature_names_in_ = np.array(names, dtype=object)
        estimator._adopt(projection, np.float64)
        return estimator

    def _make_map(self, rows: int | None, width: int, sparse: bool) -> Projection:
        if self.using is not None:
            return self._suited(self.using if isinstance(self.using, Projection) else Projection.load(self.using), width)
        method = "sparse" if self.method is None and self.nonzeros is not None else self.method
        dim = self._asked_dimension()
        if dim is None:
            points = rows if self.n_points is None else self.n_points
            planned = self._plan(
                points, width, failure=self.failure, method=method, preserve=self.preserve, nonzeros=self.nonzeros)
            method, dim = planned.method, planned.dim
        elif method is None:
            method = "sparse" if sparse else "hadamard" if dim <= width else "gaussian"
        return Projection(method, width, dim, self._seed(), self.nonzeros)

    def _with_output(self, projection: Projection, X: Any) -> Projection:
        name = projection.narrow_type if self.dtype is None else np.dtype(self.dtype).name
        if name == projection.narrow_type and (projection.normalize or not self.normalize):
            return projection
        if projection.narrow_type is not None:
            raise ValueError(f"The map in `using` already rounds to {projection.narrow_type}. Leave out normalize and dtype.")
        if name == "int8" and _lazy.is_lazy(X):
            raise ValueError("int8's scale is chosen from X, but fit does not compute a Dask collection. Fit on a sample of it.")
        return projection.with_output(
            normalize=self.normalize or projection.normalize, dtype=name, sample=X if name == "int8" else None,
            threads=self.threads)

    def _suited(self, projection: Projection, width: int) -> Projection:
        if projection.input_dim != width:
            raise ValueError(f"X has {width:,} features, but the map in `using` is for {projection.input_dim:,}.")
        names = _dimension_names(projection)
        for place, (given, expected) in enumerate(zip(getattr(self, "feature_names_in_", names), names)):
            if given != expected:
                raise ValueError(f"Column {place:,} of X is {given!r}, but the map in `using` has {expected!r} there.")
        return projection


class GaussianRandomProjection(NamesakeProjection):
    """scikit-learn's class of this name, by Linden's "gaussian" method. The arguments are as for `RandomProjection`.

    Where no width up to the input's keeps `eps` with 99% probability, but scikit-learn accepts the input, "auto" takes
    scikit-learn's width and warns. `eps_` is what the width that "auto" chose keeps with that probability.
    """

    def __init__(
        self, n_components: int | str = "auto", *, eps: float = 0.1, compute_inverse_components: bool = False,
        random_state: Any = None, threads: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.eps = eps
        self.compute_inverse_components = compute_inverse_components
        self.random_state = random_state
        self.threads = threads

    def _make_map(self, rows: int | None, width: int, sparse: bool) -> Projection:
        return Projection("gaussian", width, self._dimension(rows, width, "gaussian"), self._seed())


class SparseRandomProjection(NamesakeProjection):
    """scikit-learn's class of this name, by Linden's "sparse" method. The rest is as for `GaussianRandomProjection`.

    Parameters
    ----------
    density : float or "auto"
        The share of the map's entries that are not zero, rounded up to a whole number in each column. "auto" puts
        min(k, ⌈2√k⌉) in each.
    dense_output : bool
        Whether sparse input gives an array, which is faster, and not a CSR matrix.
    """

    def __init__(
        self, n_components: int | str = "auto", *, density: float | str = "auto", eps: float = 0.1, dense_output: bool = False,
        compute_inverse_components: bool = False, random_state: Any = None, threads: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.density = density
        self.eps = eps
        self.dense_output = dense_output
        self.compute_inverse_components = compute_inverse_components
        self.random_state = random_state
        self.threads = threads

    def _make_map(self, rows: int | None, width: int, sparse: bool) -> Projection:
        dim = self._dimension(rows, width, "sparse")
        projection = Projection("sparse", width, dim, self._seed(), self._nonzeros(dim))
        self.density_ = (projection.nonzeros or 0) / dim
        return projection

    def _nonzeros(self, dim: int) -> int | None:
        if isinstance(self.density, str) and self.density == "auto":
            return None
        if not isinstance(self.density, Real) or not 0 < float(self.density) <= 1:
            raise ValueError(f"density must be 'auto', or above 0 and at most 1, not {self.density!r}.")
        # Without the rounding, 0.07 of 100 would be 8.
        return max(1, math.ceil(round(float(self.density) * dim, 9)))

    def _widened(self, planned: Plan) -> int:
        dim, points, width = planned.dim, planned.points, planned.input_dim
        if self._nonzeros(dim) is None:
            return dim
        while dim <= width and (self._eps_at(planned, dim) or 1) > self.eps:
            # The last step stops at the input's width, so that it too is tried.
            dim = min(dim + max(1, dim // 64), max(width, dim + 1))
        if dim > width and not self._may_fall_short(points, width):
            raise ValueError(f"At density={self.density}, eps={self.eps} for {points:,} samples takes more dimensions than "
                             f"n_features={width}. Raise either, or leave density as 'auto'.")
        return dim

    def _project(self, X: Any) -> Any:
        if self.dense_output or not scipy.sparse.issparse(X):
            return super()._project(X)
        bands = [scipy.sparse.csr_matrix(images) for images in project_in_batches(self.projection_, X, self.threads)]
        return type(X)(scipy.sparse.vstack(bands, format="csr"))


def johnson_lindenstrauss_min_dim(n_samples: ArrayLike, *, eps: ArrayLike = 0.1) -> Any:
    """The least width at which a Gaussian map keeps every squared distance within 1 ± eps, with 99% probability.

    It comes from the exact χ² law, where scikit-learn's function of this name has a bound. Arrays are broadcast.

    Examples
    --------
    >>> int(johnson_lindenstrauss_min_dim(1_000_000, eps=0.2))
    3227
    """
    def least(points: float, tolerance: float) -> int:
        if not 1 <= points < math.inf:
            raise ValueError(f"n_samples must be at least 1, not {points}.")
        # A Gaussian map's law is the same at every input width.
        return int(plan(max(2, math.ceil(points)), 1, eps=float(tolerance), method="gaussian").dim)

    return np.vectorize(least, otypes=[np.int64])(n_samples, eps)[()]


def _dimension_names(projection: Projection) -> list[str]:
    """Empty where the recipe names one column that holds whole vectors."""
    names: list[str] = reading_of(projection.recipe).get("columns", [])
    return names if len(names) == projection.input_dim else []
