"""scikit-learn's transformer for codes."""
from __future__ import annotations

import os
from typing import Any

import numpy as np
from sklearn.utils import validation

from . import _lazy
from ._codec import Codec
from ._rows import Table
from ._transformer import BaseTransformer

_DEFAULT_BITS = 4


class Compressor(BaseTransformer):
    """Turns each row into a code of a few bytes, as `linden compress` does.

    Give at most one of `bytes`, `bits`, `recall`, `eps` and `using`. With none, `bits` is 4.

    Parameters
    ----------
    bytes, bits, recall, eps, failure, metric, codes, method, top
        As for `Codec.learn`.
    using : path, Codec or None
        A ready codec, or a .linden file, whose code book `fit` keeps. The arguments above and `random_state` are then not used.
    output : "codes" or "decoded"
        Whether `transform` gives the codes, as rows of uint8, or the rows that they decode to. Codes are packed bits, so
        a later step of a Pipeline that does arithmetic needs "decoded".
    random_state, threads
        As for `RandomProjection`.

    Examples
    --------
    >>> Compressor(bytes=64, codes="random", random_state=7).fit_transform([[1.0] * 384] * 10).shape
    (10, 64)
    """

    codec_: Codec

    def __init__(
        self, bytes: int | None = None, *, bits: float | None = None, recall: float | None = None, eps: float | None = None,
        failure: float = 0.01, metric: str = "l2", codes: str | None = None, method: str | None = None, top: int | None = None,
        using: str | os.PathLike[str] | Codec | None = None, output: str = "codes", random_state: Any = None,
        threads: int | None = None,
    ) -> None:
        self.bytes = bytes
        self.bits = bits
        self.recall = recall
        self.eps = eps
        self.failure = failure
        self.metric = metric
        self.codes = codes
        self.method = method
        self.top = top
        self.using = using
        self.output = output
        self.random_state = random_state
        self.threads = threads

    def fit(self, X: Any, y: Any = None) -> Compressor:
        """Learns the codec from the rows of X. `y` is not used."""
        # Validation replaces the width and the names, so a fit that fails must not leave the earlier codec beside them.
        self.__dict__.pop("codec_", None)
        self._decodes()
        self.codec_ = self._codec_for(self._validated(_in_memory(X), reset=True, check_values=True))
        return self

    def transform(self, X: Any) -> Any:
        """The code of each row of an array, a sparse matrix or a data frame; or what it decodes to, as `output` says."""
        validation.check_is_fitted(self)
        X = self._validated(_in_memory(X), reset=False)
        codes = self.codec_.encode(X, threads=self.threads)
        return self.codec_.decode(codes, dtype=Table(X, "X").precision(), threads=self.threads) if self._decodes() else codes

    def inverse_transform(self, X: Any) -> Any:
        """Decodes codes to float32 rows, as `linden restore` does. Rows that `transform` decoded are returned as they are."""
        validation.check_is_fitted(self)
        X = self._validated_images(_in_memory(X))
        if not self._decodes():
            return self.codec_.decode(_as_bytes(X), threads=self.threads)
        Table(X, "X").require_width(self.codec_.input_dim, "decoded rows have")
        return X

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the code book as a .linden file with no rows, for `using` and `linden compress --using`."""
        validation.check_is_fitted(self)
        self.codec_.save(path)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "codec_")

    @property
    def _n_features_out(self) -> int:
        return self.codec_.input_dim if self._decodes() else self.codec_.bytes

    def _preserved_types(self) -> list[str]:
        return super()._preserved_types() if self.output == "decoded" else []

    def _decodes(self) -> bool:
        if self.output not in ("codes", "decoded"):
            raise ValueError(f"output must be 'codes' or 'decoded', not {self.output!r}.")
        return self.output == "decoded"

    def _codec_for(self, X: Any) -> Codec:
        goals = [name for name in ("bytes", "bits", "recall", "eps", "using") if getattr(self, name) is not None]
        if len(goals) > 1:
            raise ValueError(f"Give one of bytes, bits, recall, eps and using, not {' and '.join(goals)}.")
        if self.using is None:
            return Codec.learn(
                X, self.bytes, bits=self.bits if goals else _DEFAULT_BITS, recall=self.recall, eps=self.eps,
                failure=self.failure, metric=self.metric, codes=self.codes, method=self.method, top=self.top,
                seed=self._seed(), threads=self.threads)
        codec = self.using if isinstance(self.using, Codec) else Codec.load(self.using)
        if codec.input_dim != X.shape[1]:
            raise ValueError(f"X has {X.shape[1]:,} features, but the codes in `using` are for {codec.input_dim:,}.")
        return codec


def _as_bytes(codes: Any) -> Any:
    """Lists, and frames that join codes to other columns, hold them in a wider type."""
    if isinstance(codes, np.ndarray) and codes.dtype != np.uint8 and ((codes >= 0) & (codes <= 255)).all():
        narrow = codes.astype(np.uint8)
        return narrow if np.array_equal(narrow, codes) else codes
    return codes


def _in_memory(X: Any) -> Any:
    if _lazy.is_lazy(X):
        raise ValueError("Compressor does not compute a Dask collection. Give it rows that are in memory.")
    return X
