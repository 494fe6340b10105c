"""What a projection or coding did to every pair of rows."""
from dataclasses import dataclass, field
from typing import Optional, Union, overload

import numpy as np
from numpy.typing import NDArray

from ._code_index import CodeIndex
from ._library import library, record
from ._report import Report, Reported
from ._rows import Table


@dataclass(frozen=True)
class Pair:
    """Two rows by position, their distance before and after, and the ratio of the squares."""

    first: int
    second: int
    distance: Optional[float]
    projected_distance: Optional[float]
    ratio: Optional[float]


@dataclass(frozen=True)
class Verification(Reported):
    """The fields of `linden verify --json`; a figure that is not finite is None.

    `eps` is the largest |r − 1| found, where r is a pair's squared distance after over before. `holds` says whether
    every pair checked is within `target_eps`, and like `violations` is None without one.
    """

    holds: Optional[bool]
    eps: Optional[float]
    target_eps: Optional[float]
    violations: Optional[int]
    min_ratio: Optional[float]
    max_ratio: Optional[float]
    distortion: Optional[float]
    rows: int
    input_dim: int
    dim: int
    pairs: int
    exhaustive: bool
    duplicate_pairs: int
    split_duplicate_pairs: int
    recall_at_10: Optional[float]
    recall_queries: int = field(repr=False)
    quantiles: dict[float, Optional[float]] = field(repr=False)
    quantile_error: Optional[float] = field(repr=False)
    inner_product_error: Optional[float] = field(repr=False)
    cosine_error: Optional[float] = field(repr=False)
    sampled_angles: int = field(repr=False)
    max_angle_error_degrees: Optional[float] = field(repr=False)
    mean_angle_error_degrees: Optional[float] = field(repr=False)
    most_shrunk: tuple[Pair, ...] = field(repr=False)
    most_stretched: tuple[Pair, ...] = field(repr=False)
    worst_split_duplicate: Optional[Pair] = field(repr=False)
    worst_rounded_pair: Optional[Pair] = field(default=None, repr=False)
    metric: str = field(default="l2", repr=False)


@dataclass(frozen=True)
class CodeVerification(Reported):
    """The fields of `linden verify --json` for codes, and each row's κ in `kappas`; a figure that is not finite is None.

    `eps` is the worst error of a coded row's inner product with an original row, as a share of ‖x‖·‖q‖. `mismatched_rows`
    counts the rows of the original that the codes were not made from.
    """

    holds: Optional[bool]
    eps: Optional[float]
    promised_eps: Optional[float]
    target_eps: Optional[float]
    violations: Optional[int]
    typical_error: Optional[float]
    predicted_typical_error: Optional[float]
    recall_at_10: Optional[float]
    mismatched_rows: int
    rows: int
    input_dim: int
    bytes: int
    codes: str
    metric: str
    pairs: int
    exhaustive: bool
    recall_queries: int = field(repr=False)
    worst_row: Optional[int] = field(repr=False)
    worst_query: Optional[int] = field(repr=False)
    typical_kappa: Optional[float] = field(repr=False)
    max_kappa: Optional[float] = field(repr=False)
    kappas: NDArray[np.float32] = field(repr=False, compare=False)


@overload
def verify(  # type: ignore[misc]
    original: object, projected: CodeIndex, eps: Optional[float] = None, *, sample: Optional[int] = None, seed: int = 0,
    threads: Optional[int] = None, metric: Optional[str] = None,
) -> CodeVerification: ...


@overload
def verify(
    original: object, projected: object, eps: Optional[float] = None, *, sample: Optional[int] = None, seed: int = 0,
    threads: Optional[int] = None, metric: Optional[str] = None,
) -> Verification: ...


def verify(
    original: object, projected: object, eps: Optional[float] = None, *, sample: Optional[int] = None, seed: int = 0,
    threads: Optional[int] = None, metric: Optional[str] = None,
) -> Union[Verification, CodeVerification]:
    """Compare every pair of rows with the same pair of images, which may come from any tool.

    With `eps`, count the pairs whose squared distance changed by more than that share. With `sample`, check only so many
    random pairs. `metric` is that of the recall. Given a `CodeIndex`, measure the inner products of its codes instead.
    """
    if isinstance(projected, CodeIndex):
        table, handle = Table(original, "original"), projected._handle()
        kappas = np.empty(table.count, np.float32)
        answer = handle.library.ask_patiently(
            "codes_verify", table.rows(), results=(kappas,), index=handle, eps=eps, sample=sample, seed=seed, threads=threads,
            metric=metric)
        measured = record(CodeVerification, answer, kappas=kappas)
        vars(measured)["_report"] = Report(answer["html"])
        return measured
    answer = library().ask_patiently(
        "verify", Table(original, "original").rows(), Table(projected, "projected").rows(),
        eps=eps, sample=sample, seed=seed, threads=threads, metric=metric)
    split, rounded = answer["worst_split_duplicate"], answer["worst_rounded_pair"]
    result = record(
        Verification, answer,
        quantiles={float(share): ratio for share, ratio in answer["quantiles"].items()},
        most_shrunk=tuple(record(Pair, pair) for pair in answer["most_shrunk"]),
        most_stretched=tuple(record(Pair, pair) for pair in answer["most_stretched"]),
        worst_split_duplicate=split and record(Pair, split),
        worst_rounded_pair=rounded and record(Pair, rounded))
    # Not a field, so that asdict and == see only the figures.
    vars(result)["_report"] = Report(answer["handle"])
    return result
