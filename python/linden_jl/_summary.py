"""Results that print as the command's summary."""
from typing import TypeVar

from ._library import Answer


class Summarised:
    """`print` gives the command's summary, and `repr` the figures."""

    def __str__(self) -> str:
        return str(vars(self).get("_summary") or repr(self))


T = TypeVar("T", bound=Summarised)


def with_summary(result: T, answer: Answer) -> T:
    # Not a field, so that asdict and == see only the figures.
    vars(result)["_summary"] = answer["summary"]
    return result
