"""What the scikit-learn estimators share: all but their arguments, and how those choose a map."""
from __future__ import annotations

import os
import warnings
from abc import ABCMeta, abstractmethod
from numbers import Integral
from typing import Any, Callable

import numpy as np
import scipy.sparse
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.exceptions import DataDimensionalityWarning
from sklearn.utils import check_array, check_random_state, validation

from . import _lazy
from ._plan import Plan, plan
from ._projection import Projection
from ._recipes import with_columns
from ._rows import whole

# scikit-learn 1.6 made this method a function, and renamed the switch for its pass in search of NaN.
# Projecting finds NaN by itself, so only a bare fit takes that pass.
if hasattr(validation, "validate_data"):
    _validate, _FINITE = validation.validate_data, "ensure_all_finite"
else:
    _validate, _FINITE = BaseEstimator._validate_data, "force_all_finite"


class BaseProjection(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator, metaclass=ABCMeta):  # type: ignore[misc]
    n_components: int | str
    eps: float
    compute_inverse_components: bool
    random_state: Any
    threads: int | None
    projection_: Projection

    @abstractmethod
    def _make_map(self, rows: int | None, width: int, sparse: bool) -> Projection:
        """The map for input of this shape. A Dask collection may not know its rows."""

    def fit(self, X: Any, y: Any = None) -> BaseProjection:
        """Chooses the map from X's shape. A Dask collection is not computed, and `y` is not used."""
        self._fit(X, check_values=True)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        """As `fit(X).transform(X)`, but reads X only once."""
        return self._project(self._fit(X, check_values=False))

    def transform(self, X: Any) -> Any:
        """Projects the rows of an array, a sparse matrix or a data frame; for a Dask collection, lazily."""
        validation.check_is_fitted(self)
        return self._project(self._validated(X, reset=False))

    def inverse_transform(self, X: Any) -> Any:
        """Finds the shortest rows that have these images. They are not the originals: what the map discarded is lost."""
        validation.check_is_fitted(self)
        return self._apply(Projection.restore, self._validated_images(X))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the map's recipe, with the names of the columns if X had any, for `linden project --using`."""
        self._named_map().save(path)

    @property
    def components_(self) -> Any:
        """The k × d matrix, made on first use and never needed by `transform`. It is CSR for the sparse method."""
        return self._matrix("components", self._make_components)

    @property
    def inverse_components_(self) -> Any:
        """The d × k pseudo-inverse, made on first use."""
        if not self.compute_inverse_components:
            raise AttributeError("inverse_components_ needs compute_inverse_components=True.")
        return self._matrix("inverse", lambda: self.projection_._bare().restore(
            np.eye(self.n_components_, dtype=self._dtype)).T)

    def __getstate__(self) -> dict[str, Any]:
        return {name: {} if name == "_matrices" else value for name, value in super().__getstate__().items()}

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "projection_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The tags before scikit-learn 1.6."""
        return {"preserves_dtype": [np.float64, np.float32]}

    def _validated(self, X: Any, reset: bool, check_values: bool = False) -> Any:
        lazy = _lazy.is_lazy(X)
        checked = _validate(self, _lazy.stand_in(X) if lazy else X, reset=reset, accept_sparse="csr", **{_FINITE: check_values})
        return X if lazy else checked

    def _validated_images(self, X: Any) -> Any:
        lazy = _lazy.is_lazy(X)
        checked = check_array(_lazy.stand_in(X) if lazy else X, accept_sparse="csr", **{_FINITE: False})
        return X if lazy else checked

    def _fit(self, X: Any, check_values: bool) -> Any:
        # Validation replaces the width and the names, so a fit that fails must not leave the earlier map beside them.
        self.__dict__.pop("projection_", None)
        if self.threads is not None:
            whole(self.threads, "threads")
        X = self._validated(X, reset=True, check_values=check_values)
        rows = _lazy.known_rows(X) if _lazy.is_lazy(X) else X.shape[0]
        projection = self._make_map(rows, self.n_features_in_, scipy.sparse.issparse(getattr(X, "_meta", X)))
        if projection.dim > projection.input_dim or (projection.dim == projection.input_dim and self.n_components == "auto"):
            warnings.warn(f"The map goes from {projection.input_dim:,} dimensions to {projection.dim:,}, which saves nothing.",
                          DataDimensionalityWarning, stacklevel=3)
        self._adopt(self._with_output(projection, X), np.float32 if getattr(X, "dtype", None) == np.float32 else np.float64)
        return X

    def _with_output(self, projection: Projection, X: Any) -> Projection:
        """The map, with whatever the estimator does to its images."""
        return projection

    def _adopt(self, projection: Projection, dtype: Any) -> None:
        self.projection_ = projection
        self.n_components_ = self._n_features_out = projection.dim
        self._dtype = dtype
        self._matrices: dict[str, Any] = {}

    def _project(self, X: Any) -> Any:
        return self._apply(Projection.project, X)

    def _apply(self, work: Callable[..., Any], X: Any) -> Any:
        if _lazy.is_lazy(X):
            return _lazy.apply_lazily(work, self.projection_, X, self.threads)
        return work(self.projection_, X, threads=self.threads)

    def _named_map(self) -> Projection:
        validation.check_is_fitted(self)
        if not hasattr(self, "feature_names_in_"):
            return self.projection_
        return Projection.from_recipe(with_columns(self.projection_.recipe, self.feature_names_in_))

    def _matrix(self, name: str, make: Callable[[], Any]) -> Any:
        validation.check_is_fitted(self)
        if name not in self._matrices:
            matrix = make()
            # A change to it would not change the map.
            (matrix.data if scipy.sparse.issparse(matrix) else matrix).setflags(write=False)
            self._matrices[name] = matrix
        return self._matrices[name]

    def _make_components(self) -> Any:
        if self.projection_.method == "sparse":
            return self.projection_.sparse_matrix().astype(self._dtype)
        return self.projection_.matrix(self._dtype)

    def _seed(self) -> int:
        state = self.random_state
        if isinstance(state, Integral):
            if not 0 <= int(state) < 2**64:
                raise ValueError(f"random_state must be from 0 to 2**64 - 1, not {state}.")
            return int(state)
        source = state if isinstance(state, np.random.Generator) else check_random_state(state)
        return int.from_bytes(source.bytes(8), "little")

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
        if planned.dim > width:
            raise ValueError(f"eps={self.eps} for {points:,} samples takes {planned.dim:,} dimensions by the {planned.method} "
                             f"method, but X has only n_features={width}. Raise eps, or give n_components.")
        return planned
