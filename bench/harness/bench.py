"""What a suite is given, and the one way in which things are timed."""
import statistics
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from .linden import COMMAND_PROJECT, Timer, Worker, executable

# Idle OpenBLAS threads spin for about a tenth of a second, and would take cores from the next side's turn.
PAUSE_SECONDS = 0.25
# Long enough for .NET to replace its first, unoptimised code.
WARM_SECONDS = 0.5
QUICK_DIVISOR = 500


def timed(work: Callable[[], object]) -> Timer:
    def timer() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start
    return timer


@dataclass(frozen=True)
class Bench:
    linden: Worker
    threads: int
    quick: bool
    scratch: Path
    data: list[str]
    slow_peers: bool

    @property
    def turns(self) -> int:
        return 1 if self.quick else 5

    def scaled(self, count: int) -> int:
        """A count of rows or calls, cut down in a quick run."""
        return max(2, count // QUICK_DIVISOR) if self.quick else count

    def command(self, *arguments: object) -> list[object]:
        """The words that run `linden`, quietly and on the bench's threads."""
        return [executable(COMMAND_PROJECT), *arguments, "--threads", self.threads, "--quiet"]

    def in_turns(self, *sides: Timer) -> list[float]:
        """Each side's median time, after warming up. Taking turns gives all the same share of a noisy machine.

        Linden's cases are cleared afterwards, to free their memory.
        """
        for side in sides:
            warm_at = time.perf_counter() + (0 if self.quick else WARM_SECONDS)
            side()
            while time.perf_counter() < warm_at:
                side()
        medians = self.median_of(self.turns, *sides)
        self.linden.clear()
        return medians

    def median_of(self, turns: int, *sides: Timer) -> list[float]:
        """Each side's median time in a few turns, for work too long to warm up. Linden's cases stay."""
        rounds = [[self._after_pause(side) for side in sides] for _ in range(min(turns, self.turns))]
        return [statistics.median(times) for times in zip(*rounds)]

    def _after_pause(self, side: Timer) -> float:
        time.sleep(0 if self.quick else PAUSE_SECONDS)
        return side()
