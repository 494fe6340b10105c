"""the whole command on every pair of Fashion-MNIST images, beside blocked float64 NumPy that finds only the extreme ratios"""
import math
import sys
from typing import Any, Iterator

from ..bench import Bench, timed
from ..fashion import WIDTH, images_file
from ..linden import ROOT, BenchError, answer, execute
from ..table import Row, comparison

ROWS, DIMENSION, TARGET = 30_000, 256, 3.5


def run(bench: Bench) -> Iterator[Row]:
    rows = bench.scaled(ROWS)
    original, projected = images_file(bench.scratch, "train", rows), bench.scratch / "projected.npy"
    execute(*bench.command("project", original, "-o", projected, "--dim", DIMENSION))
    ours: dict[str, Any] = {}
    theirs: dict[str, Any] = {}
    linden, peer = bench.in_turns(
        timed(lambda: ours.update(answer(*bench.command("verify", original, projected, "--json")))),
        timed(lambda: theirs.update(answer(sys.executable, ROOT / "bench/peers/numpy_verify.py", original, projected))))
    for name, value in theirs.items():
        if not math.isclose(ours[name], value, rel_tol=1e-6):
            raise BenchError(f"{name} is {ours[name]} by Linden, but {value} by NumPy")
    yield {"Shape": f"{WIDTH} → {DIMENSION}", "Rows": f"{rows:,}", **comparison(linden, "NumPy", peer, TARGET)}
