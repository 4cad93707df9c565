"""Finding and reading the small text files that cameras leave beside their frames."""

import re
from pathlib import Path

_MOST_BYTES = 2**26  # a Phantom XML holds a line for each frame


def beside(path: Path, *suffixes: str) -> Path | None:
    """The file of the same name with one of these suffixes, in any letter case."""
    neighbours = {other.name.lower(): other for other in path.parent.iterdir() if other.suffix.lower() in suffixes}
    return next((neighbours[name] for suffix in suffixes if (name := path.stem.lower() + suffix) in neighbours), None)


def read_header_text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(min(path.stat().st_size, _MOST_BYTES))
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")


def tag(xml: str, place: str) -> str:
    """The text at a path of plain tags, or nothing. An XML parser would refuse a file that is cut off or wrapped."""
    for name in place.split("/"):
        _, _, rest = xml.partition(f"<{name}>")
        xml, closed, _ = rest.partition(f"</{name}>")
        if not closed:
            return ""
    return xml.strip()


def number_in(text: str) -> float:
    """0 if it is none."""
    return float(text.replace(",", ".")) if re.fullmatch(r"-?[0-9]{1,12}([.,][0-9]*)?", text) else 0.0
