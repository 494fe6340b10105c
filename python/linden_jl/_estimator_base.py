"""What the scikit-learn estimators of maps share: all but their arguments, and how those choose a map."""
from __future__ import annotations

import os
import warnings
from abc import ABCMeta, abstractmethod
from typing import Any, Callable

import numpy as np
import scipy.sparse
from sklearn.exceptions import DataDimensionalityWarning
from sklearn.utils import validation

from . import _lazy
from ._projection import Projection
from ._recipes import with_columns
from ._rows import whole
from ._transformer import BaseTransformer


class BaseProjection(BaseTransformer, metaclass=ABCMeta):
    compute_inverse_components: bool
    projection_: Projection

    @abstractmethod
    def _map_for(self, X: Any) -> Projection:
        """The map for input that has been validated."""

    def fit(self, X: Any, y: Any = None) -> BaseProjection:
        """Chooses the map. A Dask collection is not computed, and `y` is not used."""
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

    def _fit(self, X: Any, check_values: bool) -> Any:
        # Validation replaces the width and the names, so a fit that fails must not leave the earlier map beside them.
        self.__dict__.pop("projection_", None)
        if self.threads is not None:
            whole(self.threads, "threads")
        X = self._validated(X, reset=True, check_values=check_values)
        projection = self._map_for(X)
        if warning := self._warning(projection):
            warnings.warn(warning, DataDimensionalityWarning, stacklevel=3)
        self._adopt(self._with_output(projection, X), np.float32 if getattr(X, "dtype", None) == np.float32 else np.float64)
        return X

    def _warning(self, projection: Projection) -> str | None:
        """What the user should know of the map that was chosen."""
        return None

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
