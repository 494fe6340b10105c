"""one float32 row a call, beside NumPy's matrix-vector product called from Python"""
from typing import Iterator

import numpy as np

from ..bench import Bench, timed
from ..cases import Case, noise
from ..table import Row, comparison

CALLS = 2000
CASES = [Case(method, d, k) for d, k in ((1536, 256), (3072, 1024)) for method in ("hadamard", "gaussian", "rademacher")]


def measure(bench: Bench, case: Case) -> Row:
    calls = bench.scaled(CALLS)
    row, matrix, result = noise(1, case.d)[0], noise(case.k, case.d), np.empty(case.k, case.dtype)

    def multiply() -> None:
        for _ in range(calls):
            np.dot(matrix, row, out=result)

    linden, peer = bench.in_turns(bench.linden.case("row", **case.settings(), calls=calls), timed(multiply))
    target = 1 if case.method == "gaussian" else None
    return {**case.cells(), **comparison(linden / calls, "NumPy", peer / calls, target)}


def run(bench: Bench) -> Iterator[Row]:
    return (measure(bench, case) for case in CASES)
