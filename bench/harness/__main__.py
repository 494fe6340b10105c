"""Time Linden and its peers in turns, and print Markdown tables."""
import argparse
import ast
import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path
from types import ModuleType

import numpy as np
import threadpoolctl

from . import suites
from .bench import Bench
from .cases import Case
from .datasets import DATA_SETS
from .linden import BenchError, Worker, build
from .suites import project
from .table import print_table


def find_suites() -> dict[str, str | None]:
    """Each suite's description, read without importing it, so that a missing peer stops only the suites that use it."""
    files = sorted(Path(suites.__path__[0]).glob("[!_]*.py"))
    return {file.stem: ast.get_docstring(ast.parse(file.read_bytes())) for file in files}


def load_suite(name: str) -> ModuleType:
    try:
        return importlib.import_module(f"{suites.__name__}.{name}")
    except ModuleNotFoundError as error:
        raise BenchError(f"the suite {name} needs the Python module {error.name}; see docs/performance.md") from error


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.split(":", 1)[1].strip() for line in lines if line.startswith("model name")), platform.machine())


def blas() -> str:
    pools = [pool for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"]
    described = (f"{p['internal_api']} {p['version']}, kernel {p.get('architecture')}, {p['num_threads']} threads" for p in pools)
    return "; ".join(described) or "no tuned BLAS, so the ratios flatter Linden"


def parse_arguments(known: dict[str, str | None]) -> argparse.Namespace:
    listing = "suites:\n" + "\n".join(f"  {name:10}{description}" for name, description in known.items())
    parser = argparse.ArgumentParser(
        "bench/run", description=__doc__, epilog=listing, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="suites, or cases as METHOD:D:K[:f64] (default: every suite)")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parser.add_argument("--threads", type=int, default=cores, help="for both sides (default: every core)")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that it runs; the figures mean nothing")
    parser.add_argument("--data", action="append", choices=[data.name for data in DATA_SETS],
                        help="a data set for the suites of codes and search; may be repeated (default: all three)")
    parser.add_argument("--slow-peers", action="store_true", help="add more sizes of OPQ, and HNSW on words: minutes each")
    parser.add_argument("--no-build", action="store_true", help="use what was last built")
    arguments = parser.parse_args()
    if arguments.threads < 1:
        parser.error(f"--threads must be at least 1, not {arguments.threads}")
    return arguments


def main() -> None:
    known = find_suites()
    arguments = parse_arguments(known)
    names = arguments.names or list(known)
    cases = [Case.parse(name) for name in names if name not in known]
    loaded = {name: load_suite(name) for name in names if name in known}
    if not arguments.no_build:
        build()

    # The variables reach child processes; the call reaches the BLAS that this one has already loaded.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "DOTNET_PROCESSOR_COUNT"):
        os.environ[variable] = str(arguments.threads)
    threadpoolctl.threadpool_limits(arguments.threads)

    with Worker() as worker, tempfile.TemporaryDirectory(prefix="linden-bench-") as scratch:
        data = arguments.data or [data.name for data in DATA_SETS]
        bench = Bench(worker, arguments.threads, arguments.quick, Path(scratch), data, arguments.slow_peers)
        print(f"- Processor: {processor()}, {bench.threads} threads")
        print(f"- Linden: kernel {worker.ask('kernel')}")
        print(f"- NumPy {np.__version__}: {blas()}")
        if faiss := sys.modules.get("faiss"):
            print(f"- FAISS {faiss.__version__}: kernels {faiss.get_compile_options().strip()}")
        print("- Quick run: the figures mean nothing" if bench.quick else f"- Median of up to {bench.turns} turns", flush=True)
        for name, suite in loaded.items():
            print_table(f"{name}: {known[name]}", suite.run(bench))
        if cases:
            print_table(f"project: {project.__doc__}", (project.measure(bench, case) for case in cases))


try:
    main()
except BenchError as error:
    sys.exit(f"bench/run: {error}")
