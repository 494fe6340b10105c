"""What every scikit-learn estimator here shares: the checks of its input, and its seed."""
from __future__ import annotations

from numbers import Integral
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import check_array, check_random_state, validation

from . import _lazy
from ._columns import unpacked

# scikit-learn 1.6 made this method a function, and renamed the switch for its pass in search of NaN.
# Projecting finds NaN by itself, so only a bare fit takes that pass.
if hasattr(validation, "validate_data"):
    _validate, _FINITE = validation.validate_data, "ensure_all_finite"
else:
    _validate, _FINITE = BaseEstimator._validate_data, "force_all_finite"


class BaseTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    random_state: Any
    threads: int | None

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """The class's name in lower case, with the number of each output."""
        # A ColumnTransformer passes the name of the one column that held whole vectors.
        is_column = input_features is not None and len(input_features) == 1 and getattr(self, "_was_unpacked", False)
        return super().get_feature_names_out(None if is_column else input_features)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = self._preserved_types()
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The tags before scikit-learn 1.6."""
        return {"preserves_dtype": [np.dtype(name).type for name in self._preserved_types()]}

    def _preserved_types(self) -> list[str]:
        return ["float64", "float32"]

    def _validated(self, X: Any, reset: bool, check_values: bool = False) -> Any:
        lazy = _lazy.is_lazy(X)
        rows = _lazy.stand_in(X) if lazy else unpacked(X, "X")
        if reset:
            self._was_unpacked = not lazy and rows is not X
        checked = _validate(self, rows, reset=reset, accept_sparse="csr", **{_FINITE: check_values})
        return X if lazy else checked

    def _validated_images(self, X: Any) -> Any:
        lazy = _lazy.is_lazy(X)
        checked = check_array(_lazy.stand_in(X) if lazy else unpacked(X, "X"), accept_sparse="csr", **{_FINITE: False})
        return X if lazy else checked

    def _seed(self) -> int:
        state = self.random_state
        if isinstance(state, Integral):
            if not 0 <= int(state) < 2**64:
                raise ValueError(f"random_state must be from 0 to 2**64 - 1, not {state}.")
            return int(state)
        source = state if isinstance(state, np.random.Generator) else check_random_state(state)
        return int.from_bytes(source.bytes(8), "little")
