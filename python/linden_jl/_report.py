"""The HTML report of a verification or an advice."""
import html
import os
import tempfile
from pathlib import Path
from typing import Optional, Union

from ._library import Handle
from ._projection import FilePath


class Report:
    """A page that is drawn on first use, from the verification that the library holds. It pickles as its text.

    A forked child cannot reach its parent's library, so there a page that was not yet drawn has no text.
    """

    def __init__(self, source: Union[Handle, str, None]) -> None:
        self._source = source

    def text(self) -> Optional[str]:
        source = self._source
        if isinstance(source, Handle):
            if not source.usable:
                return None
            self._source = source = str(source.library.ask("report", verification=source)["html"])
        return source

    def save(self, path: Path) -> None:
        text = self.text()
        if text is None:
            raise RuntimeError("This verification was made before the process forked. Verify again to get its report.")
        page, target = text.encode(), path.resolve()
        with tempfile.TemporaryDirectory(prefix=".linden-", dir=target.parent) as folder:
            temporary = Path(folder, target.name)
            temporary.write_bytes(page)
            temporary.replace(target)

    def __reduce__(self) -> tuple[type["Report"], tuple[Optional[str]]]:
        return Report, (self.text(),)


class Reported:
    """A result with a page."""

    def report(self, path: FilePath) -> None:
        """Write the page of the command's `--report`, whole or not at all."""
        report: Optional[Report] = vars(self).get("_report")
        if report is None:
            raise ValueError("This result has no report. Call verify() or advise() to get one that has.")
        report.save(Path(os.fsdecode(path)))

    def _repr_html_(self) -> Optional[str]:
        # The frame keeps the page's styles out of the notebook.
        report: Optional[Report] = vars(self).get("_report")
        page = None if report is None else report.text()
        return None if page is None else (
            f'<iframe sandbox srcdoc="{html.escape(page)}" title="Linden report" '
            'style="width:100%;height:48em;border:0"></iframe>')
