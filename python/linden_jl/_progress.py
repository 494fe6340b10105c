"""One line that shows how a long call is going, in a terminal or a notebook. It is gone when the call ends."""
import html
import os
import sys
import threading
import time
from contextlib import suppress
from typing import Any, Optional, Union

_DELAY_SECONDS = 1.5
_REFRESH_SECONDS = 0.25
_BAR_WIDTH = 20


class Progress:
    """A context around a call that does `total` rows, if they can be counted. Of nested ones, the outermost is shown.

    Only the main thread draws, between its own steps, so that a short call starts no thread and lines never mix.
    """

    _outermost: Optional["Progress"] = None

    def __init__(self, activity: str, total: Optional[int] = None) -> None:
        self._activity, self._total, self._done = activity, total, 0
        self._started = self._advanced = time.monotonic()
        self._due = self._started + _DELAY_SECONDS
        self._line: Union[_TerminalLine, _NotebookLine, None] = None

    def __enter__(self) -> "Progress":
        if Progress._outermost is None and _on_main_thread():
            Progress._outermost = self
        return self

    def __exit__(self, *error: object) -> None:
        if Progress._outermost is self:
            Progress._outermost = None
            if self._line is not None:
                with suppress(OSError, ValueError):
                    self._line.clear()

    def advance(self, rows: int) -> None:
        self._done, self._advanced = self._done + rows, time.monotonic()
        if self._done != self._total:
            refresh()

    def _draw(self) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + _REFRESH_SECONDS
        # A terminal that has gone must not end the work.
        with suppress(OSError, ValueError):
            self._line = self._line or _open_line()
            if self._line is not None:
                self._line.show(self._activity, *self._state(now))

    def _state(self, now: float) -> tuple[Optional[float], str]:
        """The share that is done, if it is known, and the words for it."""
        elapsed = now - self._started
        if not self._total or not self._done:
            return None, f"{_clock(elapsed)} so far"
        share = self._done / self._total
        left = max(1, (self._advanced - self._started) / share - elapsed)
        return share, f"{100 * self._done // self._total}% of {self._total:,} rows, {_clock(left)} left"


def refresh() -> None:
    """Draws the present call's line, if it is time to."""
    shown = Progress._outermost
    if shown is not None and _on_main_thread():
        shown._draw()


class _TerminalLine:
    """Uses no escape codes, which some Windows consoles would print."""

    def __init__(self) -> None:
        self._stream, self._length = sys.stderr, 0

    def show(self, activity: str, share: Optional[float], words: str) -> None:
        bar = "" if share is None else f" [{'#' * int(share * _BAR_WIDTH):-<{_BAR_WIDTH}}]"
        text = f"{activity}{bar} {words}"
        self._length = max(self._length, len(text))
        self._write(text)

    def clear(self) -> None:
        self._write("")

    def _write(self, text: str) -> None:
        columns = 0
        with suppress(OSError, ValueError, AttributeError):
            columns = os.get_terminal_size(self._stream.fileno()).columns
        # A line that wrapped could not be overwritten.
        self._stream.write("\r" + text.ljust(self._length)[:(columns or 80) - 1] + "\r")
        self._stream.flush()


class _NotebookLine:
    def __init__(self) -> None:
        self._output: Any = None

    def show(self, activity: str, share: Optional[float], words: str) -> None:
        value = "" if share is None else f' value="{share:.3f}"'
        self._send({
            "text/plain": f"{activity} {words}", "text/html": f"{html.escape(activity)} <progress{value}></progress> {words}"})

    def clear(self) -> None:
        self._send({"text/plain": "", "text/html": ""})

    def _send(self, forms: dict[str, str]) -> None:
        if self._output is None:
            self._output = sys.modules["IPython.display"].display(forms, raw=True, display_id=True)
        else:
            self._output.update(forms, raw=True)


def _open_line() -> Union[_TerminalLine, _NotebookLine, None]:
    processes, ipython = sys.modules.get("multiprocessing"), sys.modules.get("IPython")
    # The workers of a pool would write over one another.
    if os.environ.get("LINDEN_PROGRESS") == "0" or (processes and processes.parent_process()):
        return None
    if ipython and "IPython.display" in sys.modules and getattr(ipython.get_ipython(), "kernel", None) is not None:
        return _NotebookLine()
    is_terminal = getattr(sys.stderr, "isatty", bool)() and os.environ.get("TERM") != "dumb"
    return _TerminalLine() if is_terminal else None


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _clock(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"
