"""What a projection did to every pair of rows."""
import html
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from ._library import library, record
from ._projection import FilePath
from ._report import Report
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
class Verification:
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

    def report(self, path: FilePath) -> None:
        """Write the page of `linden verify --report`, whole or not at all."""
        report: Optional[Report] = vars(self).get("_report")
        if report is None:
            raise ValueError("This verification has no report. Call verify() to get one that has.")
        report.save(Path(os.fsdecode(path)))

    def _repr_html_(self) -> Optional[str]:
        # The frame keeps the page's styles out of the notebook.
        report: Optional[Report] = vars(self).get("_report")
        page = None if report is None else report.text()
        return None if page is None else (
            f'<iframe sandbox srcdoc="{html.escape(page)}" title="Linden verification" '
            'style="width:100%;height:48em;border:0"></iframe>')


def verify(
    original: object, projected: object, eps: Optional[float] = None, *, sample: Optional[int] = None, seed: int = 0,
    threads: Optional[int] = None,
) -> Verification:
    """Compare every pair of rows with the same pair of images, which may come from any tool.

    With `eps`, count the pairs whose squared distance changed by more than that share. With `sample`, check only so many
    random pairs.
    """
    answer = library().ask_patiently(
        "verify", Table(original, "original").rows(), Table(projected, "projected").rows(),
        eps=eps, sample=sample, seed=seed, threads=threads)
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
