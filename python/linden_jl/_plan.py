"""The dimension that an eps needs, or the eps that a dimension buys."""
from dataclasses import dataclass, field
from typing import Optional

from ._library import library, record
from ._summary import Summarised, with_summary


@dataclass(frozen=True)
class PlanAlternative:
    """What one method or textbook bound gives for a plan's arguments. `reason` says why it does not apply."""

    name: str
    kind: str
    dim: Optional[int]
    eps: Optional[float]
    failure: Optional[float]
    guarantee: Optional[str]
    promise: str
    applies: bool
    reason: Optional[str]
    reduces: bool


@dataclass(frozen=True)
class Plan(Summarised):
    """The fields of `linden plan --json`. `eps` is None where no eps below 1 holds; `reduces` says whether dim < input_dim."""

    method: str
    dim: int
    eps: Optional[float]
    failure: float
    guarantee: str
    preserve: str
    nonzeros: Optional[int]
    min_ratio: Optional[float]
    max_ratio: Optional[float]
    distortion: Optional[float]
    points: int
    input_dim: int
    reduces: bool
    compare: Optional[tuple[PlanAlternative, ...]] = field(default=None, repr=False)
    rank: Optional[int] = None


def plan(
    points: Optional[int] = None, input_dim: Optional[int] = None, eps: Optional[float] = None, dim: Optional[int] = None,
    failure: float = 0.01, method: Optional[str] = None, preserve: str = "distances", *, nonzeros: Optional[int] = None,
    compare: bool = False, rank: Optional[int] = None,
) -> Plan:
    """Find the fewest dimensions that keep every squared distance within 1 ± `eps`, or the least eps that `dim` keeps.

    The promise holds for any `points` vectors, with probability at least 1 − `failure`. `preserve` is "distances",
    "inner-products" or "angles". The default method is orthogonal, or gaussian where that map would be too large. With
    `compare`, the result's `compare` lists every method and textbook bound for the same arguments.

    `rank`, in place of `points`, implies preserve="subspace": every vector of a subspace of that dimension keeps its length.
    """
    answer = library().ask(
        "plan", points=points, input_dim=input_dim, eps=eps, dim=dim, failure=failure, method=method,
        preserve=preserve, nonzeros=nonzeros, compare=bool(compare), rank=rank)
    rows = tuple(record(PlanAlternative, row) for row in answer["compare"]) if compare else None
    return with_summary(record(Plan, answer, compare=rows), answer)


@dataclass(frozen=True)
class CodePlan(Summarised):
    """The fields of `linden plan --codes --json`. `eps` is None where no eps below 1 holds."""

    bytes: int
    eps: Optional[float]
    failure: float
    method: str
    guarantee: str
    points: int
    input_dim: int


def plan_codes(
    points: int, input_dim: int, eps: Optional[float] = None, *, bytes: Optional[int] = None, bits: Optional[float] = None,
    failure: float = 0.01, method: Optional[str] = None,
) -> CodePlan:
    """Find the fewest bytes of random codes that keep an `eps`, or the eps that `bytes` or `bits` keep.

    The promise is |⟨x̂, q⟩ − ⟨x, q⟩| ≤ eps·‖x‖·‖q‖ for `points` coded rows and as many queries, with probability 1 − `failure`.
    """
    answer = library().ask(
        "plan_codes", points=points, input_dim=input_dim, eps=eps, bytes=bytes, bits=bits, failure=failure, method=method)
    return with_summary(record(CodePlan, answer), answer)
