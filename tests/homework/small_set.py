"""A set of two problems that runs in no time, and a student's answers to it."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

TEXTS = {
    "title": "# Problem set 99: Small",
    "identifier": '# Identifier\nidentifier = "example"',
    "setup": (
        "# Given\nimport numpy as np\nfrom blr_helpers.problems import Student, check, expect\n"
        'student = Student(identifier, "small")'
    ),
    "first": "## Problem 1. Sums\n\n**(a)** Add up `x`. **(b)** Write `double`.",
    "data": "# Given\nx = student.rng(1).uniform(1, 2, size=5)",
    "sums": (
        "secret_working = x.sum()\n# Answer (a)\ntotal = secret_working\n\n\n"
        '# Answer (b)\ndef double(v):\n    """Return twice v."""\n    return v + v'
    ),
    "open": '# Check\nwith check("(b) Twice 2"):\n    expect(double(2), 4)',
    "check-total": "# Hidden check (a), 1 point: the total\nexpect(total, sum(x))",
    "check-double": "# Hidden check (b), 2 points: doubling\nexpect(double(x), 2 * x)",
    "second": "## Problem 2. Means\n\n**(a)** Average the new `x`.",
    "more-data": "# Given\nx = student.rng(2).uniform(5, 6, size=4)",
    "means": "# Answer (a)\naverage = x.mean()",
    "check-mean": "# Hidden check (a), 4 points: the mean\nexpect(average, sum(x) / 4)",
    "why": "**(b)** Why average?",
    "written": "**Written answer (b).** Secret: errors cancel, as $1/\\sqrt{N}$.",
    "rubric": "**Rubric (b).**\n\n- 2 points: secret cancelling\n- 0.5 points: the rate",
}
ANSWERS = {
    "sums": "total = x.sum()\n\ndef double(v):\n    return 2 * v",
    "means": "average = x.mean()",
}


def cell_of(text, **fields):
    is_prose = text.startswith(("# Problem", "## ", "**"))
    return (new_markdown_cell if is_prose else new_code_cell)(text, **fields)


def write_source(path, **changes):
    """Write the source. A change of None drops that cell."""
    texts = TEXTS | {name.replace("_", "-"): text for name, text in changes.items()}
    cells = [cell_of(text, id=name) for name, text in texts.items() if text is not None]
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells), path)
    return path


def fill_in(blank, who, **changes):
    """Return a right submission, but for `changes`: text, None to delete, or a list of cells."""
    notebook = nbformat.from_dict(blank)
    texts = ANSWERS | {"identifier": f"identifier = {who!r}"} | changes
    cells = []
    for cell in notebook.cells:
        text = texts.get(cell.id, cell.source)
        if text is not None:
            cell.source, *added = [text] if isinstance(text, str) else text
            make = new_code_cell if cell.cell_type == "code" else new_markdown_cell
            cells += [cell, *map(make, added)]
    notebook.cells = cells
    return notebook
