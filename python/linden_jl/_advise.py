"""How small some rows can go while a search still finds the same neighbours."""
from dataclasses import dataclass, field
from typing import Optional

from ._library import Answer, library, record
from ._report import Report, Reported
from ._rows import Table
from ._summary import Summarised, with_summary


@dataclass(frozen=True)
class AdvicePoint:
    """The recall of one choice at `bytes` a row. If `sampled`, it is from a sample of the rows, and likely too high."""

    choice: str
    bytes: float
    scanned_bytes: float
    dim: Optional[int]
    recall: float
    standard_error: float
    sampled: bool


@dataclass(frozen=True)
class AdviceAnswer(AdvicePoint):
    """The smallest size that reaches the recall, and the command lines that do it; none if it needs no Linden."""

    file_bytes: int
    map_bytes: int
    commands: tuple[str, ...]


@dataclass(frozen=True)
class AdviceCurve:
    """Recall against size for one choice, smallest first."""

    choice: str
    name: str
    points: tuple[AdvicePoint, ...]


@dataclass(frozen=True)
class Advice(Reported, Summarised):
    """The fields of `linden advise --json`. An answer is None where nothing smaller reaches `target_recall`."""

    rows: int
    input_dim: int
    input_bytes: float
    metric: str
    top: int
    target_recall: float
    queries: int
    searched_rows: int
    fewest_dimensions: Optional[AdviceAnswer]
    fewest_bytes: Optional[AdviceAnswer]
    curves: tuple[AdviceCurve, ...] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)


def advise(
    X: object, queries: object = None, *, metric: str = "l2", top: int = 10, recall: float = 0.95, seed: int = 0,
    threads: Optional[int] = None,
) -> Advice:
    """Measure recall against bytes a row for every way to make X smaller, and find the least that reaches `recall`.

    Without `queries`, some rows are held out to serve as them. `print` shows the table and the two answers; a notebook
    shows the curves, and `report(path)` writes them as a page.
    """
    table = Table(X, "X")
    asked = None if queries is None else Table(queries, "queries", allow_one=True)
    if asked is not None:
        asked.require_width(table.width, "X has")
    answer = library().ask_patiently(
        "advise", table.rows(), None if asked is None else asked.rows(), metric=metric, top=top, recall=recall, seed=seed,
        threads=threads)
    curves = tuple(
        record(AdviceCurve, curve, points=tuple(record(AdvicePoint, point) for point in curve["points"]))
        for curve in answer["curves"])
    result = record(
        Advice, answer, curves=curves, notes=tuple(answer["notes"]),
        fewest_dimensions=_answer(answer["fewest_dimensions"]), fewest_bytes=_answer(answer["fewest_bytes"]))
    vars(result)["_report"] = Report(answer["html"])
    return with_summary(result, answer)


def _answer(fields: Optional[Answer]) -> Optional[AdviceAnswer]:
    return None if fields is None else record(AdviceAnswer, fields, commands=tuple(fields["commands"]))
