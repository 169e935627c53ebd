"""Take the pictures out of the pages, into files that load only when they are scrolled to."""

import base64
import hashlib
import html
import io
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from PIL import Image

from ...ipynb.execution import cores
from ..site import ASSETS

FOLDER = f"{ASSETS}/pictures"


class Pictures:
    """The pictures of one export. `compact` ones are smaller, and take longer to write."""

    def __init__(self, *, compact: bool) -> None:
        self._compact = compact
        self._contents: dict[str, bytes] = {}

    def attributes(self, encoded: str, source: str = "src") -> str:
        """Keep a PNG or JPEG, given in base 64, and return the HTML attributes that show it."""
        content = base64.b64decode(encoded)
        picture = Image.open(io.BytesIO(content))
        kind = "webp" if self._compact and picture.mode == "P" else str(picture.format).lower()
        name = f"{FOLDER}/{hashlib.sha256(content).hexdigest()[:16]}.{kind}"
        self._contents[name] = content
        # With its size known, the page does not jump when a picture arrives.
        return f'{source}="{name}" width="{picture.width}" height="{picture.height}"'

    def image(self, encoded: str, alt: str, style: str = "") -> str:
        """Keep a picture, and return its tag."""
        # A browser does not always load a lazy picture in time to print it.
        loading = ' loading="lazy"' if self._compact else ""
        return f'<img {self.attributes(encoded)} alt="{html.escape(alt)}"{style}{loading}>'

    def write(self, draft: Path, earlier: Path) -> None:
        """Write them into `draft`, but for those that the `earlier` export has."""
        (draft / FOLDER).mkdir(parents=True, exist_ok=True)

        def write_one(name: str) -> None:
            if name.endswith(".webp"):
                picture = Image.open(io.BytesIO(self._contents[name]))
                picture.save(draft / name, lossless=True, method=2, quality=30)
            else:
                (draft / name).write_bytes(self._contents[name])

        new = [name for name in self._contents if not (earlier / name).is_file()]
        with ThreadPoolExecutor(cores()) as threads:
            list(threads.map(write_one, new))
