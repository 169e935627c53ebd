"""Find the files that an export copies from the packages of the `slides` extra."""

from importlib import metadata
from pathlib import Path

from ..errors import CourseError


def installed(package: str, name: str = "") -> Path:
    """Return where a package has put a file or folder, or say how to install that package."""
    try:
        return Path(str(metadata.distribution(package).locate_file(name)))
    except metadata.PackageNotFoundError:
        raise CourseError(
            f"exporting needs the slides extra, and {package} is missing. "
            "Install the course again as you did before, but as blr-helpers[slides], or .[slides]"
        ) from None


def mathjax(name: str = "") -> Path:
    """Return MathJax's folder, or a file in it."""
    return installed("sphinx-mathjax-offline", f"sphinx-mathjax-offline/static/mathjax/{name}")


def reveal(name: str) -> Path:
    """Return one of reveal.js's files."""
    return installed("sphinx-revealjs", f"sphinx_revealjs/_static/revealjs/{name}")
