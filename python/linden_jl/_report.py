"""The HTML report of a verification."""
import tempfile
from pathlib import Path
from typing import Union

from ._library import Handle


class Report:
    """A page that is drawn on first use, from the verification that the library holds. It pickles as its text."""

    def __init__(self, source: Union[Handle, str]) -> None:
        self._source = source

    def text(self) -> str:
        source = self._source
        if isinstance(source, Handle):
            if not source.usable:
                raise RuntimeError("This verification was made before the process forked. Verify again to get its report.")
            self._source = source = str(source.library.ask("report", verification=source)["html"])
        return source

    def save(self, path: Path) -> None:
        page, target = self.text().encode(), path.resolve()
        with tempfile.TemporaryDirectory(prefix=".linden-", dir=target.parent) as folder:
            temporary = Path(folder, target.name)
            temporary.write_bytes(page)
            temporary.replace(target)

    def __reduce__(self) -> tuple[type["Report"], tuple[Union[Handle, str]]]:
        return Report, (self.text(),)
