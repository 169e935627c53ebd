"""Each of the course's sets under the marker: solved, blank, and copied from another student."""

from copy import deepcopy

import nbformat
import pytest

from blr_helpers.course.homework.problem_set import Role, read_set
from blr_helpers.course.ipynb.execution import execute
from blr_helpers.course.marking.marker import Marker
from blr_helpers.course.marking.supervising import Limits
from tests.chapters import SETS


@pytest.fixture(params=SETS, ids=lambda path: path.stem)
def marker(request):
    return Marker(read_set(request.param), Limits(seconds=120, megabytes=2000))


def solved(marker, old, new):
    notebook = deepcopy(marker.source.notebook)
    (cell,) = [cell for cell in notebook.cells if old in cell.source]
    cell.source = cell.source.replace(old, new)
    return notebook


def test_the_solutions_get_full_marks_under_another_identifier(marker):
    result = marker.mark("solved", solved(marker, '"example"', '"Zoë 2417"'))
    assert [score.feedback for score in result.scores if not score.points] == []
    assert (result.identifier, result.remarks) == ("Zoë 2417", [])


def test_answers_worked_out_on_another_students_data_lose_points(marker):
    result = marker.mark("copied", solved(marker, "Student(identifier,", 'Student("a friend",'))
    lost_in = {score.part.cell.problem for score in result.scores if not score.points}
    assert len(lost_in) >= 3


def test_the_blank_copy_runs_kindly_and_earns_nothing(marker, tmp_path):
    result = marker.mark("blank", marker.blank)
    assert all(score.feedback.message.startswith("Not answered.") for score in result.scores)
    assert not any(writing.text for writing in result.writing.values())

    nbformat.write(marker.blank, tmp_path / "blank.ipynb")
    checks = {cell.node.id for cell in marker.source.with_role(Role.CHECK)}
    for cell in execute(tmp_path / "blank.ipynb").cells:
        if cell.id in checks:
            assert {output.data["text/plain"][0] for output in cell.outputs} == {"○"}
