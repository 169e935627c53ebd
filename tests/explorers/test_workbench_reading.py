"""The Workbench's code reads the file as its form did, even where the answer was False or None."""

import pytest
from pandas.testing import assert_frame_equal

import blr_helpers as blr
from blr_helpers import explorers

DATED = "day,y\n1/2/2024,2.1\n1/3/2024,3.9\n1/4/2024,6.2\n1/5/2024,7.8\n1/6/2024,9.9"
# This first row would pass for a header of years.
HEADLESS = "2001,2002,2003\n1,5,2.1\n2,3,3.9\n3,4,6.2\n4,1,7.8\n5,2,9.9"


def labelled(widget, label):
    if getattr(widget, "description", None) == label:
        yield widget
    for child in getattr(widget, "children", ()):
        yield from labelled(child, label)


@pytest.mark.parametrize(
    ("text", "entries"),
    [(DATED, {"dayfirst": False}), (HEADLESS, {"header_row": "None"})],
    ids=["False", "None"],
)
def test_the_code_gets_the_table_on_show(tmp_path, text, entries):
    path = tmp_path / "trial.csv"
    path.write_text(text)
    bench = explorers.Workbench(path)
    for label, value in entries.items():
        (entry,) = labelled(bench.widget, label)
        entry.value = value
    (reading,) = [line for line in bench.code.splitlines() if line.startswith("table = ")]
    found = {"blr": blr}
    exec(reading, found)
    assert_frame_equal(found["table"], bench.table)
