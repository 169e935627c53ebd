"""`blr mark` and `blr assign`."""

from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from ... import files
from ..errors import CourseError
from ..homework.problem_set import ProblemSet, data_files, read_set
from ..ipynb.execution import cores
from ..ipynb.notebook_files import COURSE, encode, sets_in
from .marker import Marker, Result
from .reporting import check_out, write_reports
from .submissions import Submission, find_submissions
from .supervising import Limits


def _find_set(given: Path) -> ProblemSet:
    """Read a source, given by its path, or by the name of one of the course's own."""
    if given.is_file():
        return read_set(given)
    own = {path.stem: path for path in sets_in(COURSE)}
    if str(given) not in own:
        raise CourseError(f"{given} is neither a notebook nor one of these: {', '.join(own)}")
    return read_set(own[str(given)])


def _mark_file(marker: Marker, submission: Submission) -> Result:
    name = str(submission.path)
    try:
        return marker.mark(name, submission.notebook())
    except CourseError as error:
        return marker.unmarked(name, f"{error}.")
    except Exception as error:  # no one file may stop the class's run
        return marker.unmarked(name, f"It could not be marked. {type(error).__name__}: {error}")


def mark(given: Path, place: Path, out: Path, limits: Limits) -> None:
    """Mark every submission in `place`, one to a core, and write the reports to `out`."""
    marker = Marker(_find_set(given), limits)
    if out.resolve().is_relative_to(place.resolve()):
        raise CourseError(f"{out} is among the submissions; choose an --out outside {place}")
    check_out(out)
    submissions = find_submissions(place)
    print(f"Trying the solutions of {marker.source.title}", flush=True)
    marker.try_the_solutions()
    out.mkdir(parents=True, exist_ok=True)

    most = sum(part.points for part in marker.source.checks)
    with ThreadPoolExecutor(cores()) as threads:
        try:
            tasks = [threads.submit(_mark_file, marker, each) for each in submissions]
            for done, task in enumerate(as_completed(tasks), start=1):
                result = task.result()
                # A file's name could hold codes that a terminal would obey.
                name = "".join(letter for letter in result.file if letter.isprintable())
                print(f"[{done}/{len(tasks)}] {result.total:g} of {most:g}  {name}", flush=True)
        finally:
            limits.interrupted.set()
            threads.shutdown(cancel_futures=True)
    results = [task.result() for task in tasks]
    write_reports(marker.source, results, out)
    print(f"The marks for code are in {out / 'marks.csv'}, and the feedback in {out / 'feedback'}")
    print(f"To mark the written answers, open {out / 'written.html'}")


def assign(given: Path, out: Path, limits: Limits) -> None:
    """Try a set, then write the students' copy of it into the folder `out`."""
    marker = Marker(_find_set(given), limits)
    source = marker.source
    marker.try_the_solutions()
    for score in marker.mark(source.path.name, marker.blank).scores:
        if score.points:
            raise CourseError(f"the check of {score.part.name} passes with nothing answered")
    out.mkdir(parents=True, exist_ok=True)
    contents = {source.path.name: encode(marker.blank)}
    contents |= {path.name: path.read_bytes() for path in data_files(source)}
    for name, content in contents.items():
        target = out / name
        if not target.exists():
            files.create(target, content)
        elif target.read_bytes() != content:
            raise CourseError(f"{target} exists and differs; delete it, or choose another --out")
    for_code = sum(part.points for part in source.checks)
    for_writing = sum(part.points for part in source.written)
    print(f"The students' copy is {out / source.path.name}")
    print(f"Its points are {for_code:g} for code and {for_writing:g} for writing.")
