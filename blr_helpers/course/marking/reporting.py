"""Write a class's marks, each student's feedback, and the page of written answers."""

import csv
import hashlib
import io
import itertools
import re
import secrets
from collections.abc import Sequence
from pathlib import Path

import jinja2
from nbconvert.filters import markdown2html

from ... import files
from ...problems import standard_form
from ..errors import CourseError
from ..exporting.borrowing import mathjax
from ..homework.problem_set import ProblemSet, without_label
from ..homework.student_copy import counted_points
from .marker import Result

_OURS = b'<meta name="generator" content="blr mark">'
_PAGES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    trim_blocks=True,
)
_PAGES.filters |= {
    "points": counted_points,
    "number": "{:g}".format,
    "unlabelled": without_label,
    "markdown": markdown2html,  # only for the instructor's text, since it lets HTML through
}
_LONGEST_PAGE_NAME = 60


def as_text(text: str) -> str:
    """Keep a spreadsheet from taking a student's text for a formula."""
    line = " ".join(text.replace("\0", "").split())
    return f"'{line}" if line.startswith(("=", "+", "-", "@")) else line


def _shared_identifier(result: Result, results: Sequence[Result]) -> list[str]:
    own = standard_form(result.identifier)
    twins = [r.file for r in results if r is not result and standard_form(r.identifier) == own]
    return [f"The same identifier is in {', '.join(twins)}."] if own and twins else []


def _table(source: ProblemSet, results: Sequence[Result]) -> list[list[str]]:
    problems = [f"problem_{problem}" for problem in source.problems]
    rows = [["file", "identifier", *problems, "total", "remark"]]
    for result in results:
        points = [*map(result.points_for, source.problems), result.total]
        # This one is for the instructor alone, since it names another student.
        remark = " ".join(result.remarks + _shared_identifier(result, results))
        who = [as_text(result.file), as_text(result.identifier)]
        rows.append([*who, *(f"{value:g}" for value in points), as_text(remark)])
    return rows


def _page_names(results: Sequence[Result]) -> list[str]:
    """Name each page after its file, in letters that any system allows, and never two alike."""
    names: dict[str, str] = {}
    for result in results:
        plain = re.sub(r"[^\w-]+", "_", result.file.removesuffix(".ipynb"))[:_LONGEST_PAGE_NAME]
        suffixes = (f"_{number}" if number > 1 else "" for number in itertools.count(1))
        name = next(plain + end for end in suffixes if (plain + end).casefold() not in names)
        names[name.casefold()] = f"{name}.html"
    return list(names.values())


def _encode(text: str) -> bytes:
    # A notebook can hold half of an emoji, which UTF-8 cannot.
    return text.encode("utf-8", "backslashreplace")


def _is_ours(page: Path) -> bool:
    return _OURS in page.read_bytes()


def check_out(out: Path) -> None:
    """Refuse, before any marking, a folder in which someone else's page could be overwritten."""
    if out.exists() and not out.is_dir():
        raise CourseError(f"{out} is a file; --out names a folder")
    for page in [*out.glob("written.html"), *out.glob("feedback/*.html")]:
        if not _is_ours(page):
            raise CourseError(f"{page} was not written by `blr mark`; choose another --out")


def _set_aside_if_edited(marks: Path) -> None:
    """Keep a table of marks that the instructor has changed since we wrote it."""
    written = marks.with_name("written.html")
    if not marks.exists():
        return
    digest = hashlib.sha256(marks.read_bytes()).hexdigest()
    if not written.exists() or digest.encode() not in written.read_bytes():
        names = (marks.with_name(f"marks_earlier_{number}.csv") for number in itertools.count(1))
        kept = next(name for name in names if not name.exists())
        marks.rename(kept)
        print(f"{marks.name} had been edited, so it is kept as {kept.name}")


def _copy_mathjax(out: Path) -> bool:
    try:
        script = mathjax("tex-svg-full.js")
    except CourseError:
        print("To see formulas typeset, pip install sphinx-mathjax-offline, and mark again.")
        return False
    files.write(out / "mathjax.js", script.read_bytes())
    return True


def write_reports(source: ProblemSet, results: Sequence[Result], out: Path) -> None:
    """Write marks.csv, written.html and feedback/."""
    feedback = out / "feedback"
    feedback.mkdir(parents=True, exist_ok=True)
    pages = _page_names(results)
    for earlier in feedback.glob("*.html"):
        earlier.unlink()
    for name, result in zip(pages, results, strict=True):
        page = _PAGES.get_template("feedback.html.j2").render(source=source, result=result)
        files.create(feedback / name, _encode(page))

    table = _table(source, results)
    text = io.StringIO()
    csv.writer(text).writerows(table)
    marks = _encode(text.getvalue())
    _set_aside_if_edited(out / "marks.csv")
    files.write(out / "marks.csv", marks)

    page = _PAGES.get_template("written.html.j2").render(
        source=source,
        students=list(zip(results, pages, strict=True)),
        table=table,
        digest=hashlib.sha256(marks).hexdigest(),
        has_mathjax=_copy_mathjax(out),
        nonce=secrets.token_hex(16),
    )
    files.write(out / "written.html", _encode(page))
