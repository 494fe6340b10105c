"""Finds and opens the native library."""
import ctypes
import itertools
import os
import shutil
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Optional

from ._processor import choose_kernel, usable_kernels

_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
_copies = itertools.count(1)
_HEAP_RANGE = "DOTNET_GCRegionRange"
_LEAST_ADDRESSES = 512 << 20


def find() -> Path:
    folder = Path(os.environ.get("LINDEN_NATIVE_DIR") or Path(__file__).parent).resolve()
    path = folder / f"linden-{choose_kernel()}{_SUFFIX}"
    if not path.exists():
        built = next((name for name in usable_kernels() if (folder / f"linden-{name}{_SUFFIX}").exists()), None)
        other = f" To use the library that is there, set LINDEN_KERNEL to {built}." if built else ""
        raise RuntimeError(
            f"{path} is missing. Install linden-jl from a wheel, or in a checkout run python/build_native.py.{other}")
    return path


def open_copy(path: Path) -> ctypes.CDLL:
    """Open a library anew, although this process has it open: the system shares one only by its name or its file."""
    try:
        if hasattr(os, "memfd_create") and os.path.isdir("/proc/self/fd"):
            # This needs no folder that allows both writing and running. Numbers are used again, so the name has to vary.
            with open(os.memfd_create(path.name), "wb") as copy:
                copy.write(path.read_bytes())
                copy.flush()
                return ctypes.CDLL(f"/proc/self/fd/{'./' * next(_copies)}{copy.fileno()}")
        with tempfile.TemporaryDirectory() as folder:
            return ctypes.CDLL(str(shutil.copy(path, folder)))
    except OSError as error:
        raise RuntimeError(
            f"Linden could not start again in this forked process: {error}. Use multiprocessing's 'spawn' method.") from error


@contextmanager
def heap_that_fits() -> Iterator[None]:
    """Under `ulimit -v`, a starting runtime reserves half of the limit, and ends the process if less is free."""
    free = _free_addresses()
    if free is None or _HEAP_RANGE in os.environ:
        yield
        return
    if free < _LEAST_ADDRESSES:
        raise MemoryError(
            f"Linden needs {_LEAST_ADDRESSES >> 20} MiB of address space, but ulimit -v leaves {max(0, free) >> 20} MiB.")
    os.environ[_HEAP_RANGE] = f"{min(free >> 21, 256 << 10) << 20:x}"
    try:
        yield
    finally:
        del os.environ[_HEAP_RANGE]


def _free_addresses() -> Optional[int]:
    sizes = Path("/proc/self/statm")
    if sys.platform != "linux" or not sizes.exists():
        return None
    import resource
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit - int(sizes.read_text().split()[0]) * resource.getpagesize()
