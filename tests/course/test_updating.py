"""`blr update`, and the working copy that `python run.py` opens."""

import json
import shutil
import subprocess

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from blr_helpers.course.cli import main
from blr_helpers.course.copies import copying, updating
from blr_helpers.course.copies.origin import Origin, digest, fingerprints, first_origin
from blr_helpers.course.ipynb.notebook_files import decode
from tests.chapters import NOTEBOOKS, cells, git
from tests.homework.small_set import write_source

ONE, TWO = "01_one.ipynb", "02_two.ipynb"


def sources(path):
    return [cell.source for cell in cells(path)]


def edit(path, position, source):
    notebook = nbformat.read(path, 4)
    notebook.cells[position].source = source
    nbformat.write(notebook, path)


def run_and_save(path):
    notebook = nbformat.read(path, 4)
    notebook.metadata.language_info = {"name": "python", "version": "3.11.7"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.execution_count = 99
    nbformat.write(notebook, path)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def use_course(folder, monkeypatch):
    for module in (copying, updating):
        monkeypatch.setattr(module, "COURSE", folder)
    monkeypatch.setattr(copying, "WORKING_COPY", folder.with_name("my-course"))


@pytest.fixture
def course(tmp_path, monkeypatch):
    folder = tmp_path / "published/notebooks"
    folder.mkdir(parents=True)
    for name in (ONE, TWO):
        chapter = [new_code_cell(text, id=text) for text in ("prose", "stub", "end")]
        nbformat.write(new_notebook(cells=chapter), folder / name)
    use_course(folder, monkeypatch)
    return folder


@pytest.fixture
def copy(course, tmp_path):
    """A copy with an answer in it, which the course has since corrected."""
    folder = tmp_path / "copy"
    main(["init", str(folder)])
    edit(folder / ONE, 1, "answer")
    run_and_save(folder / TWO)
    for name in (ONE, TWO):
        edit(course / name, 0, "corrected")
    return folder


def test_it_backs_up_merges_reports_and_then_rests(copy, course, capsys):
    before = contents(copy)
    shutil.copy(course / TWO, course / "03_new.ipynb")
    assert "waiting for 2 notebooks" in updating.update_notice(copy)
    capsys.readouterr()
    assert main(["update", str(copy)]) == 0
    assert sources(copy / ONE) == ["corrected", "answer", "end"]
    assert cells(copy / TWO) == cells(course / TWO) == cells(copy / "03_new.ipynb")
    (backups,) = (copy / "backups").iterdir()
    assert {copy / path.name: held for path, held in contents(backups).items()} == before
    report = capsys.readouterr().out
    for line in (f"Merged {ONE}, keeping 1 cell", f"Replaced {TWO}", "Copied 03", str(backups)):
        assert line in report

    run_and_save(copy / TWO)
    after = contents(copy)
    assert main(["update", str(copy)]) == 0
    assert contents(copy) == after
    assert "is up to date" in capsys.readouterr().out
    assert updating.update_notice(copy) == ""


def test_a_stale_tab_that_overwrites_the_update_can_be_updated_again(copy):
    stale = (copy / ONE).read_bytes()
    main(["update", str(copy)])
    (copy / ONE).write_bytes(stale)
    main(["update", str(copy)])
    assert sources(copy / ONE) == ["corrected", "answer", "end"]
    assert len(list((copy / "backups").iterdir())) == 2


def from_a_later_release(path):
    path.write_text(path.read_text().replace('"format": 2', '"format": 3'))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:200]), "Rename it"),
        (lambda path: path.write_text("[]"), "not a valid notebook"),
        (lambda path: nbformat.write(new_notebook(cells=[new_code_cell("x")]), path), "none of"),
        (lambda path: path.chmod(0o444), "read-only"),
        (from_a_later_release, "later release"),
    ],
)
def test_a_chapter_that_cannot_be_updated_is_left_alone(copy, spoil, cause, capsys):
    spoil(copy / ONE)
    before = (copy / ONE).read_bytes()
    assert main(["update", str(copy)]) == 1
    assert cause in capsys.readouterr().out
    assert (copy / ONE).read_bytes() == before
    assert sources(copy / TWO)[0] == "corrected"
    (copy / ONE).rename(copy / "mine.ipynb")
    assert main(["update", str(copy)]) == 0
    assert sources(copy / ONE) == ["corrected", "stub", "end"]


def test_a_notebook_from_an_editor_that_drops_ids(copy):
    saved = json.loads((copy / ONE).read_text()) | {"nbformat_minor": 0}
    for cell in saved["cells"]:
        del cell["id"]
    (copy / ONE).write_text(json.dumps(saved), encoding="utf-8-sig")
    assert main(["update", str(copy)]) == 0
    assert sources(copy / ONE) == ["corrected", "answer", "end"]


def test_inside_a_copy_its_folder_need_not_be_named(course, tmp_path, monkeypatch):
    first = (course / ONE).rename(course / NOTEBOOKS[0].name)
    main(["init", str(tmp_path / "copy")])
    edit(first, 0, "corrected")
    monkeypatch.chdir(tmp_path / "copy")
    assert main(["update"]) == 0
    assert sources(tmp_path / "copy" / first.name)[0] == "corrected"


@pytest.mark.parametrize("command", ["init", "update"])
def test_pictures_and_data_reach_a_copy_but_replace_nothing(copy, course, command):
    write_source(course / "problems/03_set.ipynb", data="# Given\nx = np.loadtxt('x.txt')")
    wanted = ["pin.png", "data/pins.csv", "problems/x.txt"]
    unwanted = ["problems/answers.txt", ".ipynb_checkpoints/pin.png", "__pycache__/a.pyc"]
    for name in [*wanted, *unwanted, "table.csv"]:
        (course / name).parent.mkdir(exist_ok=True)
        (course / name).write_text("the course's")
    (copy / "table.csv").write_text("mine")
    assert main([command, str(copy)]) == 0
    assert {(copy / name).read_text() for name in wanted} == {"the course's"}
    assert not any((copy / name).exists() for name in unwanted)
    assert (copy / "table.csv").read_text() == "mine"


def test_a_faulty_set_does_not_keep_the_course_from_opening(course, tmp_path, capsys):
    write_source(course / "problems/01_faulty.ipynb", means="average = x.mean()")
    write_source(course / "problems/02_sound.ipynb")
    assert main(["init", str(tmp_path / "copy")]) == 0
    assert "Not copied: 01_faulty.ipynb, cell 12" in capsys.readouterr().out
    assert [path.name for path in tmp_path.glob("copy/problems/*")] == ["02_sound.ipynb"]


def test_the_sources_are_not_a_copy(course, capsys):
    assert main(["update", str(course)]) == 1
    assert "the course itself" in capsys.readouterr().err


def test_the_record_of_the_first_release_is_true(released):
    for name, content in released.items():
        assert first_origin(name) == Origin(digest(content), fingerprints(decode(content, name)))


def test_a_copy_of_the_first_release_becomes_todays_course_with_its_answers(released, tmp_path):
    for name, content in released.items():
        (tmp_path / name).write_bytes(content)
        run_and_save(tmp_path / name)
    worked = tmp_path / NOTEBOOKS[2].name
    exercise = cells(worked).index(cells(worked, tag="exercise")[0])
    edit(worked, exercise, "my answer")
    assert main(["update", str(tmp_path)]) == 0
    assert "my answer" in sources(worked)
    for source in NOTEBOOKS:
        expected = {cell.id: cell.source for cell in cells(source)}
        found = {cell.id: cell.source for cell in cells(tmp_path / source.name)}
        assert {found[i] for i in expected if found[i] != expected[i]} <= {"my answer"}
        assert source.name == worked.name or list(found) == list(expected)


@pytest.fixture
def clone(course, tmp_path, monkeypatch, unavailable):
    """A clone with work in its notebooks/, whose pull aborts."""
    if not shutil.which("git"):
        unavailable("git is not installed")
    for command in (
        ["init"],
        ["add", "."],
        ["commit", "-m", "Publish"],
        ["clone", ".", "../clone"],
    ):
        git(*command, folder=course.parent)
    folder = tmp_path / "clone"
    use_course(folder / "notebooks", monkeypatch)
    edit(folder / "notebooks" / ONE, 1, "answer")
    run_and_save(folder / "notebooks" / ONE)
    (folder / "notebooks/table.csv").write_text("x,y")
    publish(course, 0, "corrected")
    with pytest.raises(subprocess.CalledProcessError):
        git("pull", folder=folder)
    return folder


def publish(course, position, source):
    edit(course / ONE, position, source)
    # A refresh changes the lines that a student's run changed too.
    notebook = nbformat.read(course / ONE, 4)
    notebook.cells[1].execution_count = 7
    nbformat.write(notebook, course / ONE)
    git("commit", "-am", "Correct", folder=course.parent)


START = "start"
RESTORE = "restore --source=HEAD --staged --worktree notebooks"


@pytest.mark.parametrize(
    "steps",
    [
        ["stash", "pull", START],
        [START, "stash", "pull", START],
        ["stash", "pull", "stash pop", START, RESTORE, START],
        ["commit -am mine", "reset HEAD~1", "stash", "pull", START],
        ["commit -am mine", START, "reset --hard @{upstream}", "pull", START],
    ],
)
def test_work_in_a_checkout_reaches_the_working_copy_and_stays(clone, course, steps):
    copy = clone / "my-course"
    for step in steps:
        if step == START:
            assert main(["update", str(copy)]) == 0
        elif step == "stash pop":
            with pytest.raises(subprocess.CalledProcessError):
                git("stash", "pop", folder=clone)
        else:
            git(*step.split(), folder=clone)
    assert sources(copy / ONE) == ["corrected", "answer", "end"]
    assert (copy / "table.csv").read_text() == "x,y"
    publish(course, 2, "new end")
    git("pull", folder=clone)
    assert main(["update", str(copy)]) == 0
    assert sources(copy / ONE) == ["corrected", "answer", "new end"]


def test_a_students_own_files_are_carried_over_once_and_are_not_the_course(clone):
    copy = clone / "my-course"
    for name in ("Untitled.ipynb", "03_unpublished.ipynb"):
        nbformat.write(new_notebook(cells=[new_code_cell(name)]), clone / "notebooks" / name)
    assert main(["update", str(copy)]) == 0
    assert sources(copy / "Untitled.ipynb") == ["Untitled.ipynb"]
    nbformat.write(new_notebook(cells=[new_code_cell("another")]), copy / "Untitled.ipynb")
    (copy / "table.csv").unlink()
    (copy / "03_unpublished.ipynb").unlink()
    assert main(["update", str(copy)]) == 0
    assert sources(copy / "Untitled.ipynb") == ["another"]
    assert not (copy / "table.csv").exists()
    assert (copy / "03_unpublished.ipynb").exists()


def test_carrying_work_over_points_to_a_cell_that_both_changed(clone, capsys):
    edit(clone / "notebooks" / ONE, 0, "my note")
    git("stash", folder=clone)
    git("pull", folder=clone)
    main(["init", str(clone / "my-course")])
    report, *_ = capsys.readouterr().out.splitlines()
    assert report == f'Carried over your work in {ONE}; look for "Your version"'
    assert "Yours runs last" in sources(clone / "my-course" / ONE)[1]


def test_work_in_a_download_with_no_git_is_not_taken_for_the_course(
    released, tmp_path, monkeypatch
):
    name = NOTEBOOKS[0].name
    source = tmp_path / "notebooks" / name
    source.parent.mkdir()
    source.write_bytes(released[name])
    use_course(source.parent, monkeypatch)
    edit(source, 0, "my note")
    run_and_save(source)
    main(["update", str(tmp_path / "my-course")])
    source.write_bytes(released[name])
    main(["update", str(tmp_path / "my-course")])
    assert sources(tmp_path / "my-course" / name)[0] == "my note"


def test_a_failed_start_leaves_no_half_made_working_copy(course, monkeypatch):
    (course / "table.csv").touch()
    monkeypatch.setattr(shutil, "copy", lambda *_, **__: (course / "no such file").stat())
    assert main(["update", str(copying.WORKING_COPY)]) == 1
    assert list(course.parent.iterdir()) == [course]
