"""each kernel beside its limits: a bare loop of the instructions that it needs, and merely reading its input"""
import math
from typing import Iterator

from ..bench import Bench
from ..cases import Case, noise
from ..linden import Timer
from ..table import Row, duration
from .project import FJLT, INPUT_BYTES, TARGETS

# The passes and their length, where hadamard does not make two over the whole row.
SHORT_PASSES = {384: (3, 384), 1000: (4, 768)}

CODED_ROWS, CODED_WIDTH, BITS, QUERIES = 100_000, 384, 2, 96
# For a coordinate, beside the rotation: placing it, transposing it, and the trellis's loops.
ENCODING_STEPS, DECODING_STEPS = 16 + 3 + 169 + 6 * BITS, 7 + 3 + 13 + 3 * BITS


def steps_for_a_row(case: Case, wide: bool) -> tuple[str, float]:
    """The kind of step that the kernel is made of, and how many it takes, counting each lane. Loads and stores are free."""
    lane_levels = 4 if wide else 3
    if case.method == "hadamard":
        # Two signs cost three steps, a twist half a step, and twelve blocks 51 for each dozen.
        passes, length = SHORT_PASSES.get(case.d, (2, case.d))
        levels = math.log2(length // 12) + 51 / 12 if length % 3 == 0 else math.log2(length)
        return "arithmetic", passes * length * (3 + lane_levels / 2 + levels)
    if case.method == "fjlt":
        padded = 1 << (case.d - 1).bit_length()
        return "arithmetic", case.d * (1 + lane_levels) + case.d * math.log2(padded)
    if case.method in ("rademacher", "achlioptas"):
        inputs_in_a_table = (5 if case.method == "rademacher" else 3) + (0 if wide else 1)
        return "permute-add" if wide else "load-add", case.d * case.k / inputs_in_a_table
    return "multiply-add", case.d * case.k


def beside_limits(bench: Bench, cells: Row, ours: Timer, step: str, steps: float, size: int) -> Row:
    linden, bare, read = bench.in_turns(
        ours,
        bench.linden.case("peak", step=step, steps=round(steps), threads=bench.threads),
        bench.linden.case("read", bytes=size, threads=bench.threads))
    return {**cells, "Linden": duration(linden), "Step": step, "Bare steps": duration(bare), "Reading alone": duration(read),
            "Share of the limit": f"{max(bare, read) / linden:.0%}"}


def codes(bench: Bench, wide: bool) -> Iterator[Row]:
    rows = bench.scaled(CODED_ROWS)
    noise(rows, CODED_WIDTH).tofile(bench.scratch / "base")
    settings = {"folder": bench.scratch, "d": CODED_WIDTH, "bits": BITS, "metric": "l2", "codes": "random",
                "threads": bench.threads}
    rotation = steps_for_a_row(Case("hadamard", CODED_WIDTH, CODED_WIDTH), wide)[1]
    for work, steps in (("encode", ENCODING_STEPS), ("decode", DECODING_STEPS)):
        cells = {"Method": work, "Shape": f"{rows:,} × {CODED_WIDTH}, {BITS} bits"}
        total = rows * (rotation + steps * CODED_WIDTH)
        yield beside_limits(bench, cells, bench.linden.case(work, **settings), "arithmetic", total, 4 * rows * CODED_WIDTH)
    for queries, together in ((QUERIES, 3), (1, 1)):
        scan = bench.linden.case("scan", **settings, count=queries, repeats=QUERIES // queries)
        coarse = int((bench.scratch / "bytes").read_text())
        # Four bytes take 19 steps a query, and 12 to split into nibbles for the queries that go together. A lane holds four rows.
        total = bench.threads * QUERIES * rows / 4 * (coarse / 4 * (19 + 12 / together))
        cells = {"Method": "scan", "Shape": f"{rows:,} × {coarse} coarse bytes, {QUERIES} queries a thread, {queries} at a time"}
        yield beside_limits(bench, cells, scan, "arithmetic", total, rows * coarse)


def run(bench: Bench) -> Iterator[Row]:
    wide = bench.linden.ask("kernel") == "avx512"
    for case in (*TARGETS, FJLT):
        rows = bench.scaled(INPUT_BYTES // (4 * case.d))
        step, steps = steps_for_a_row(case, wide)
        ours = bench.linden.case("project", **case.settings(), rows=rows, threads=bench.threads)
        yield beside_limits(bench, case.cells(), ours, step, rows * steps, 4 * rows * case.d)
    yield from codes(bench, wide)
