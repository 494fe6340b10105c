"""The HTML report of a verification."""
import tempfile
from pathlib import Path
from typing import Optional, Union

from ._library import Handle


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
