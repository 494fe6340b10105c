"""Results that print as the command's summary."""
import html
from typing import Optional, TypeVar

from ._library import Answer


class Summarised:
    """`print` and a notebook give the command's summary, and `repr` the figures."""

    def __str__(self) -> str:
        return str(vars(self).get("_summary") or repr(self))

    def _repr_html_(self) -> Optional[str]:
        return f"<pre>{html.escape(str(self))}</pre>"


T = TypeVar("T", bound=Summarised)


def with_summary(result: T, answer: Answer) -> T:
    # Not a field, so that asdict and == see only the figures.
    vars(result)["_summary"] = answer["summary"]
    return result
