"""The `blr` command's arguments."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from .copies.copying import copy_course, is_source
from .copies.updating import update_course, update_notice
from .errors import CourseError
from .ipynb.notebook_files import COURSE, notebooks_in
from .jupyter.lab import open_lab

_DEFAULT_COPY = Path("blr-course")


def _usual_copy() -> Path:
    """Return the copy that we are in, as JupyterLab's terminal is, or else the default."""
    here = Path.cwd()
    is_a_copy = (here / "00_start_here.ipynb").exists() and not is_source(here)
    return here if is_a_copy and not _DEFAULT_COPY.exists() else _DEFAULT_COPY


def _positive(text: str) -> float:
    if not text.replace(".", "", 1).isdecimal() or float(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")
    return float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="blr", description="An interactive course on Bayesian linear regression."
    )
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose)

    def folder(to: argparse.ArgumentParser, purpose: str, default: Path | None = None) -> None:
        count = "?" if default else None
        to.add_argument("dir", metavar="DIR", type=Path, nargs=count, default=default, help=purpose)

    init = command("init", "copy the notebooks to a folder, keeping any that are already there")
    folder(init, "the folder to copy them to")

    lab = command("lab", "copy the notebooks as init does, then open them in JupyterLab")
    update = command("update", "bring your copy up to date, keeping all your work")
    for on_a_copy in (lab, update):
        purpose = f"your course folder (default: the one that you are in, or {_DEFAULT_COPY})"
        folder(on_a_copy, purpose, _usual_copy())
    lab.add_argument("--no-browser", action="store_true", help="only print the address to open")
    lab.add_argument("--port", type=int, help="the port to listen on (default: 8888 or the next)")

    slides = command("slides", "export an offline reveal.js deck for each chapter")
    handouts = command("handouts", "export the chapters as linked offline pages that print well")
    book = command("book", "export the course as a site whose explorers work with no Python")
    for export in (slides, handouts, book):
        folder(export, "a folder of notebooks, or one notebook (default: the course)", COURSE)
        export.add_argument("--out", type=Path, required=True, help="the folder to write to")
        purpose = "include the solutions of the chapters' exercises"
        export.add_argument("--solutions", action="store_true", help=purpose)

    assign = command("assign", "try a problem set, and write the students' copy of it")
    mark = command("mark", "mark a class's notebooks by running them; this is not a sandbox")
    for on_a_set in (assign, mark):
        purpose = "the set's source notebook, or the name of one of ours, such as 02_posterior"
        on_a_set.add_argument("set", metavar="SET", type=Path, help=purpose)
        on_a_set.add_argument("--out", type=Path, required=True, help="the folder to write to")
        purpose = "the time for any one statement or check (default: %(default)s)"
        on_a_set.add_argument("--seconds", type=_positive, default=20, help=purpose)
        purpose = "the memory for one notebook (default: %(default)s)"
        on_a_set.add_argument("--megabytes", type=_positive, default=2000, help=purpose)
    mark.add_argument("submissions", metavar="SUBMISSIONS", type=Path, help="a folder or a zip")

    refresh = command("refresh", "run notebooks and store their outputs, explorers as pictures")
    refresh.add_argument("paths", metavar="PATH", type=Path, nargs="+", help="notebook or folder")
    return parser


def _run(options: argparse.Namespace) -> int:
    if options.command == "init":
        copy_course(options.dir, name_kept=True)
    elif options.command == "lab":
        copy_course(options.dir, name_kept=False)
        notice = update_notice(options.dir)
        browser = not options.no_browser
        return open_lab(options.dir, browser=browser, port=options.port, notice=notice)
    elif options.command == "update":
        update_course(options.dir)
    elif options.command in ("assign", "mark"):
        from .marking.commands import Limits, assign, mark

        limits = Limits(options.seconds, options.megabytes)
        if options.command == "assign":
            assign(options.set, options.out, limits)
        else:
            mark(options.set, options.submissions, options.out, limits)
    elif options.command == "refresh":
        from .ipynb.refreshing import refresh

        for path in [found for given in options.paths for found in notebooks_in(given)]:
            print(f"Running {path.name}", flush=True)
            refresh(path)
    else:
        from .exporting.export import export

        export(options.command, options.dir, options.out, solutions=options.solutions)
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and report what the user can mend in one line."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A Windows code page lacks most of the letters that a folder's name may have.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _run(_parser().parse_args(arguments))
    except (CourseError, OSError) as error:
        print(f"blr: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("blr: interrupted", file=sys.stderr)
        return 130
