"""Calls into the native library, which src/Linden.Native/Exports.cs defines. ctypes releases the GIL for each."""
import ctypes
import dataclasses
import json
import math
import os
import threading
from concurrent.futures import Future
from typing import Any, Callable, Optional, TypeVar

import numpy as np

from . import _loader
from ._progress import Progress, refresh
from ._rows import Array, Rows

Answer = dict[str, Any]
T = TypeVar("T")

_ERRORS = {1: ValueError, 2: MemoryError, 3: FileNotFoundError, 4: PermissionError, 5: OSError}
_POLL_SECONDS = 0.1
_STOP_SECONDS = 1.0
_ACTIVITIES = {job: activity for activity, jobs in {
    "Making the map": ("create", "load", "with_output", "sparse_columns"),
    "Fitting": ("fit", "fit_neighbours"),
    "Verifying": ("verify", "codes_verify"),
    "Measuring recall": ("advise",),
    "Making the codec": ("codec",),
    "Coding": ("encode", "codes_add", "codes_append"),
    "Decoding": ("decode", "codes_decode"),
    "Indexing": ("index", "index_add"),
    "Searching": ("search", "codes_search"),
    "Reading": ("codes", "codec_load"),
    "Writing": ("export", "index_save", "codes_save"),
}.items() for job in jobs}


class Library:
    """One running copy of the library, good only in the process that opened it."""

    def __init__(self, functions: ctypes.CDLL) -> None:
        pointer = ctypes.c_void_p
        self._ask, self._apply, self._free = functions.linden_ask, functions.linden_apply, functions.linden_free
        self._ask.argtypes = [ctypes.c_char_p, *[pointer] * 5]
        self._apply.argtypes = [ctypes.c_int64, pointer, pointer, ctypes.c_int, ctypes.c_int, pointer]
        self._free.argtypes, self._free.restype = [pointer], None
        self.process: Optional[int] = os.getpid()

    def ask(self, job: str, *arrays: Optional[Rows], results: tuple[Array, ...] = (), **arguments: object) -> Answer:
        request = json.dumps({"job": job, **{name: _plain(value) for name, value in arguments.items()}}, default=repr)
        inputs = [None if rows is None else ctypes.byref(rows) for rows in (*arrays, None, None)[:2]]
        outputs = (*(array.ctypes.data for array in results), None, None)[:2]
        reply = ctypes.c_char_p()
        answer: Answer = json.loads(self._take(self._ask(request.encode(), *inputs, *outputs, ctypes.byref(reply)), reply))
        return answer

    def ask_patiently(self, job: str, *arrays: Optional[Rows], results: tuple[Array, ...] = (), **arguments: object) -> Answer:
        """The same for a job that may be long, so that it shows progress and Ctrl-C ends it."""
        stopper = Handle(self, self.ask("stopper"))

        def work() -> Answer:
            answer = self.ask(job, *arrays, results=results, stopper=stopper, **arguments)
            # Owned at once, since nobody may be waiting for it any more.
            return {**answer, "handle": Handle(self, answer)} if "handle" in answer else answer

        with Progress(_ACTIVITIES.get(job, "Working")):
            return interruptibly(work, lambda: self.ask("stop", stopper=stopper))

    def apply(self, recipe: "Handle", rows: Rows, result: Array, restore: bool, threads: int) -> int:
        """Returns the number of values that were clipped."""
        reply = ctypes.c_char_p()
        status = self._apply(recipe.number, ctypes.byref(rows), result.ctypes.data, restore, threads, ctypes.byref(reply))
        return int(json.loads(self._take(status, reply))["clipped"]) if status or reply else 0

    def _take(self, status: int, reply: ctypes.c_char_p) -> str:
        text = (reply.value or b"").decode()
        self._free(reply)
        if status:
            raise _ERRORS.get(status, RuntimeError)(text)
        return text


class Handle:
    """An object inside the library, which is released with this."""

    def __init__(self, library: Library, answer: Answer) -> None:
        self.library, self.number = library, int(answer["handle"])
        # What the object points into, which must live as long.
        self.borrowed: object = None

    @property
    def usable(self) -> bool:
        return self.library.process == os.getpid()

    def __del__(self) -> None:
        try:
            if self.usable:
                self.library.ask("release", handle=self.number)
        except (AttributeError, TypeError):
            # Python is shutting down, and has emptied the modules.
            pass


class _Opener:
    """A fork copies the library's collector and thread pool without their threads, and may catch them holding a lock.

    So a child never calls its parent's library. It opens its own, and objects make themselves again there when next used.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._library: Optional[Library] = None
        self._opened = False

    def current(self) -> Library:
        with self._lock:
            if self._library is None or self._library.process != os.getpid():
                path, again = _loader.find(), self._opened
                with _loader.heap_that_fits():
                    self._opened = True
                    opened = Library(_loader.open_copy(path) if again else ctypes.CDLL(str(path)))
                    # The first call starts the runtime.
                    opened.ask("describe")
                self._library = opened
            return self._library

    def after_fork(self) -> None:
        self._lock = threading.Lock()
        if self._library is not None:
            self._library.process = None


_opener = _Opener()
library = _opener.current
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_opener.after_fork)


def kernel() -> str:
    """The instruction set that runs: "avx512", "avx2", "sse" or "neon"."""
    return str(library().ask("describe")["kernel"])


def interruptibly(work: Callable[[], T], stop: Callable[[], object] = lambda: None, must_end: bool = False) -> T:
    """Python handles signals only on the main thread and between native calls, so that thread waits for another.

    With `must_end`, Ctrl-C waits for the work to end, unless it is pressed again.
    """
    if threading.current_thread() is not threading.main_thread():
        return work()
    outcome: Future[T] = Future()
    ended = threading.Event()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        ended.set()

    worker = threading.Thread(target=run, name="linden", daemon=True)
    try:
        try:
            worker.start()
        except RuntimeError:
            # No thread can start while Python exits.
            run()
        while not ended.wait(_POLL_SECONDS):
            refresh()
    except BaseException:
        # A step that cannot stop is left to end by itself. Its thread keeps the arrays alive.
        stop()
        while not ended.wait(_STOP_SECONDS) and must_end and worker.is_alive():
            refresh()
        raise
    return outcome.result()


def record(kind: type[T], answer: Answer, **replaced: object) -> T:
    """A dataclass with the fields of an answer that have its names."""
    values = {**answer, **replaced}
    described: Any = kind
    return kind(**{field.name: values[field.name] for field in dataclasses.fields(described)})


def _plain(value: object) -> object:
    """What JSON can carry. The library checks each argument, and quotes a wrong one."""
    if isinstance(value, Handle):
        return value.number
    if isinstance(value, np.generic):
        value = value.item()
    return repr(value) if isinstance(value, float) and not math.isfinite(value) else value
