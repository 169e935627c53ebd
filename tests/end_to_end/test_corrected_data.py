"""A correction to a data file reaches the next export, however slight it is."""

import os

from blr_helpers.course.cli import main


def test_a_file_of_the_same_size_and_an_earlier_date_is_read_again(write_notebook, tmp_path):
    lesson = write_notebook("from pathlib import Path\nprint(Path('dose.txt').read_text())")
    data = lesson.with_name("dose.txt")
    export = ["slides", str(lesson), "--out", str(tmp_path / "out")]
    data.write_text("15.2 mg")
    assert main(export) == 0

    # A file that is unzipped, or restored from a backup, brings its own date.
    yesterday = data.stat().st_mtime - 24 * 3600
    data.write_text("12.5 mg")
    os.utime(data, (yesterday, yesterday))
    assert main(export) == 0
    assert "12.5 mg" in (tmp_path / "out/lesson.html").read_text(encoding="utf-8")
