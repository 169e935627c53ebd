"""Set up the course in .venv, then open it. Needs nothing but Python 3.11 or later.

python run.py                  open your own copy, my-course/ (--no-browser, --port N)
python run.py update           bring your copy up to date after `git pull`, keeping your work
python run.py book             export the course as a site, with working explorers, to book/
python run.py slides           export offline slide decks to slides/
python run.py handouts         export printable pages to handouts/ (--solutions)
python run.py mark SET FOLDER  mark a class's homework, from a folder or a zip, into marks/SET/
python run.py assign SET       write the students' copy of a set of your own to assigned/

python run.py edit             open the course's sources, notebooks/, to change the course itself
python run.py refresh [FILES]  run the sources and store their outputs
python run.py test [--all]     run the tests; --all adds the slow ones (the rest goes to pytest)
python run.py benchmark        measure speed beside other libraries
"""

# The syntax here stays within Python 3.6, so that an old Python gets as far as being told so.
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
SOURCES = str(ROOT / "notebooks")
WORKING_COPY = str(ROOT / "my-course")

# This file marks an environment as ours. Each line is the fingerprint of a finished install.
STATE = "course-install.txt"
UNFINISHED = "unfinished"
LIBRARIES = "import ipykernel, ipywidgets, jupyterlab.labapp, matplotlib.figure, scipy.linalg"

# The first that matches wins: with no network, pip also says that no version exists.
CAUSES = {
    r"No space left|not enough space|quota exceeded": "The disk is full. The course needs 1 GB.",
    r"CERTIFICATE_VERIFY_FAILED": (
        "The package index's certificate is not trusted, as happens behind some firewalls. Try "
        "another network, or name your organisation's certificate file in PIP_CERT."
    ),
    r"Retrying|ProxyError|timed out|[Cc]onnection ?(Error|broken|failed|reset|refused)": (
        "The package index could not be reached. Check the network connection."
    ),
    r"Long Path|filename or extension is too long": (
        "A path is too long for Windows. Move the course to a folder with a shorter path."
    ),
    r"Permission denied|Access is denied|used by another process": (
        "A file could not be replaced. Close JupyterLab, and check that the folder is writable."
    ),
    r"No matching distribution found for (\S+)": (
        "The package index has no ready-built {} for this computer and this Python. "
        "docs/troubleshooting.md lists the ones that are covered."
    ),
    r"ResolutionImpossible": "The required versions conflict with each other, as listed above.",
}


class InstallError(Exception):
    """An install that failed, with its cause."""


def cause_of(output: str) -> str:
    """Say in a sentence why pip failed."""
    for pattern, cause in CAUSES.items():
        found = re.search(pattern, output)
        if found:
            return cause.format(*found.groups())
    errors = [line for line in output.splitlines() if line.startswith("ERROR")]
    return errors[0] if errors else "The reason is above."


def run_and_show(*command: str) -> "str | None":
    """Run a command in plain view. Return what it printed if it failed, and None otherwise."""
    lines = []
    with subprocess.Popen(
        command, cwd=str(ROOT), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
    ) as process:
        for line in process.stdout or []:
            print(line, end="")
            lines.append(line)
    return "".join(lines) if process.returncode else None


def with_included(requirements: Path) -> "list[Path]":
    """Return a requirements file, followed by those that it includes."""
    names = re.findall(r"^-r (\S+)", requirements.read_text(encoding="utf-8"), re.M)
    included = [path for name in names for path in with_included(requirements.parent / name)]
    return [requirements, *included]


def fingerprint(requirements: Path) -> str:
    """Identify what should be installed, and where: an environment cannot be moved."""
    # An install links to the Python, but copies what Jupyter reads.
    jupyter = ROOT / "blr_helpers/course/jupyter"
    extension = [jupyter / "server_config.json", *sorted((jupyter / "labextension").rglob("*.*"))]
    sources = [*with_included(requirements), ROOT / "pyproject.toml", *extension]
    wanted = [path.read_bytes() for path in sources]
    return hashlib.sha256(b"\0".join([*wanted, os.fsencode(ROOT)])).hexdigest()


class Environment:
    """The private Python: .venv, or .venv-course if someone else made a .venv."""

    def __init__(self) -> None:
        for name in (".venv", ".venv-course"):
            self.folder = ROOT / name
            self.state = self.folder / STATE
            if self.state.exists() or not any(self.folder.glob("*")):
                break
        else:
            raise InstallError(".venv and .venv-course were both made by something else. Move one.")
        self.python = self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def output_of(self, *arguments: str) -> "str | None":
        """Run this Python quietly. Return what it printed, or None if it failed."""
        try:
            return subprocess.check_output(
                [str(self.python), *arguments], stderr=subprocess.DEVNULL, errors="replace"
            )
        except (OSError, subprocess.CalledProcessError):
            return None

    def runs(self, *arguments: str) -> bool:
        return self.output_of(*arguments) is not None

    def history(self) -> "list[str]":
        return self.state.read_text(encoding="utf-8").split() if self.state.exists() else []

    def record(self, history: "list[str]") -> None:
        self.folder.mkdir(exist_ok=True)
        self.state.write_text("\n".join(history), encoding="utf-8")

    def has_worked(self) -> bool:
        """Whether there is anything here that it would hurt to lose."""
        finished = set(self.history()) - {UNFINISHED}
        return self.runs("-c", "" if finished else LIBRARIES)

    def create(self) -> None:
        print(f"[1/3] Making a private Python environment in {self.folder.name}")
        base_python = getattr(sys, "_base_executable", sys.executable)
        try:
            failed = subprocess.call([base_python, "-m", "venv", "--clear", str(self.folder)])
        finally:
            self.record([UNFINISHED])
        if failed:
            raise InstallError(
                f"Could not make {self.folder.name}; the cause is above. On Debian or Ubuntu, "
                "install the python3-venv package. If it is activated, deactivate it."
            )

    def find_uv(self) -> "list[str]":
        """Return the command for uv, which is ten times quicker than pip, or [] to use pip."""
        # uv would ignore a mirror that pip has been told to use.
        settings = self.output_of("-m", "pip", "config", "list") or ""
        if re.search(r"\.(index-url|no-index)=", settings):
            return []
        if shutil.which("uv"):
            return ["uv"]
        fetch = ["-m", "pip", "install", "--only-binary=:all:", "--retries=1", "uv"]
        return [str(self.python), "-m", "uv"] if self.runs(*fetch) else []

    def fill(self, requirements: Path, mend: bool) -> None:
        """Install the libraries. `mend` installs again even those that seem to be there."""
        # Both installers fetch everything before they change anything.
        arguments = ["pip", "install", "-r", str(requirements.relative_to(ROOT))]
        if mend:
            arguments.append("--force-reinstall")
        uv = self.find_uv()
        if uv and run_and_show(*uv, *arguments, "--quiet", "--python", str(self.python)) is None:
            return
        print("Using pip, which takes a minute or two.")
        # Compiling every module now would take 200 MB, mostly for modules that are never used.
        options = ["--no-compile", "--quiet", "--disable-pip-version-check", "--retries=2"]
        output = run_and_show(str(self.python), "-m", *arguments, *options)
        if output is not None:
            raise InstallError(cause_of(output))

    def install(self, requirements: Path) -> None:
        """Add what `requirements` lists. An environment that has worked is never cleared."""
        mend = False
        what = "the libraries, which are about 200 MB"
        if self.has_worked():
            print(f"[1/3] Updating the environment in {self.folder.name}")
            what = "any libraries that are new, or that only this task needs"
            # An installer takes a half-copied package for a whole one.
            mend = UNFINISHED in self.history()
        else:
            self.create()
        self.record([*self.history(), UNFINISHED])
        print(f"[2/3] Installing {what}")
        self.fill(requirements, mend)
        print("[3/3] Checking the install")
        # This also builds matplotlib's list of fonts, which would otherwise hold up the first cell.
        if subprocess.call([str(self.python), "-c", "import blr_helpers.plots"], cwd=str(ROOT)):
            raise InstallError("Its check failed; the cause is above.")
        self.record([fingerprint(path) for path in with_included(requirements)])

    def prepare(self, requirements: Path) -> bool:
        """Make it ready for a task. Return False if an earlier install has to serve instead."""
        if fingerprint(requirements) in self.history() and self.runs("-c", ""):
            return True
        try:
            self.install(requirements)
        except InstallError as error:
            if not self.has_worked():
                raise
            print(f"The install failed. {error}")
            print("Going on with what was installed before, which may lack something new.")
            return False
        return True


def command_for(task: str, options: "list[str]") -> "list[str]":
    """Return what follows `python -m` to carry out a task."""
    blr = "blr_helpers.course"
    # Paths are optional for these two tasks, so the usual one is added only if none is given.
    to_update = [] if options else [WORKING_COPY]
    to_refresh = [] if options else [SOURCES, str(Path(SOURCES, "problems"))]
    # Each set has a folder of its own, so that this week's marks do not replace last week's.
    set_name = Path(options[0]).stem if options and not options[0].startswith("-") else ""
    commands = {
        "lab": [blr, "lab", WORKING_COPY],
        "update": [blr, "update", *to_update],
        "book": [blr, "book", "--out", str(ROOT / "book")],
        "slides": [blr, "slides", "--out", str(ROOT / "slides")],
        "handouts": [blr, "handouts", "--out", str(ROOT / "handouts")],
        "mark": [blr, "mark", "--out", str(ROOT / "marks" / set_name)],
        "assign": [blr, "assign", "--out", str(ROOT / "assigned")],
        "edit": [blr, "lab", SOURCES],
        "refresh": [blr, "refresh", *to_refresh],
        "test": ["pytest", "--numprocesses=auto"],
        "benchmark": ["tests.benchmarks"],
    }
    if task not in commands:
        sys.exit(f"run.py has no task {task!r}. Choose from: {', '.join(commands)}.")
    return commands[task] + options


def requirements_for(task: str, options: "list[str]") -> str:
    """Return the file that lists what a task needs, and no more."""
    if task in ("book", "slides", "handouts", "mark"):
        return "requirements/slides.txt"
    slow = any(word in option for option in options for word in ("--all", "browser", "end_to_end"))
    if task == "benchmark" or (task == "test" and slow):
        return "requirements/test.txt"
    return "requirements/quick-test.txt" if task == "test" else "requirements.txt"


def launch(environment: Environment, command: "list[str]", folder: Path, current: bool) -> int:
    # As if activated, so that `pip` in a notebook or a terminal means this environment's.
    variables = dict(os.environ, VIRTUAL_ENV=str(environment.folder))
    # The libraries are compiled as they are first used, and that must not happen at every start.
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    search = {"PATH": environment.python.parent}
    if not current:
        # The earlier install may point at where the course was before it was moved.
        search["PYTHONPATH"] = ROOT
    for name, first in search.items():
        variables[name] = os.pathsep.join(filter(None, [str(first), os.environ.get(name)]))
    python = str(environment.python)
    child = subprocess.Popen([python, "-m", *command], cwd=str(folder), env=variables)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            # Ctrl+C reaches the child too, and Jupyter asks before it shuts down.
            continue


def main(arguments: "list[str]") -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit(
            f"This course needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
            "Get a newer one from https://www.python.org/downloads/ and try again."
        )
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A Windows code page lacks most of the letters that a folder's name may have.
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    named = bool(arguments) and not arguments[0].startswith("-")
    task = arguments[0] if named else "lab"
    options = arguments[1:] if named else arguments
    command = command_for(task, options)
    try:
        environment = Environment()
        current = environment.prepare(ROOT / requirements_for(task, options))
    except KeyboardInterrupt:
        sys.exit("\nThe install was interrupted. Run the same command to start it again.")
    except (InstallError, OSError) as error:
        sys.exit(f"The install failed. {error}\nWhen that is mended, run the same command again.")
    folder = ROOT if task in ("test", "benchmark") else Path.cwd()
    return launch(environment, command, folder, current)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
