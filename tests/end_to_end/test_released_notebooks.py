"""A student who never updates their copy can still run it on today's package."""

import json

import pytest

from blr_helpers.course.copies import origin
from blr_helpers.course.ipynb.execution import execute

NAMES = json.loads(origin._FIRST_RELEASE.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", NAMES)
def test_it_runs_without_an_error_a_warning_or_a_failed_assertion(name, released, tmp_path):
    (tmp_path / name).write_bytes(released[name])
    code = [cell for cell in execute(tmp_path / name).cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in code)
    assert [o.text for cell in code for o in cell.outputs if o.get("name") == "stderr"] == []
