"""the project suite at other common widths, and in float64"""
from typing import Iterator

from ..bench import Bench
from ..cases import Case
from ..table import Row
from .project import measure

CASES = [
    Case("hadamard", 784, 128),
    *(Case("gaussian", d, 128) for d in (384, 768, 784, 1000)),
    *(Case(method, 1536, 256, "float64") for method in ("hadamard", "gaussian", "rademacher", "achlioptas")),
]


def run(bench: Bench) -> Iterator[Row]:
    return (measure(bench, case) for case in CASES)
