import matplotlib as mpl
import matplotlib.style
import numpy as np
import pytest
from PIL import Image

from blr_helpers import explorers
from blr_helpers.explorers import Explorer, Panel, Slider


def simple(draw, k=None):
    panel = Panel("", "x", "y", (0, 10), (0, 10))
    return Explorer(draw, panels=[panel], controls={"k": k or Slider("k", 0, 5, 1)}, alt="A test.")


def test_moving_a_widget_sends_new_marks_alone_and_reset_undoes_it():
    explorer = explorers.posterior()
    start, sent = explorer._picture.marks, []
    explorer._picture.observe(lambda change: sent.append(change.name))
    explorer._live["n"].holder.value = 30
    assert {name for name in sent if not name.startswith("_")} == {"marks", "caption"}
    explorer.reset()
    assert explorer._picture.marks == start


@pytest.mark.parametrize("kind", ["png", "jpg", "pdf"])
def test_a_frame_can_be_saved(kind, tmp_path):
    explorers.posterior().frame()[0].save(tmp_path / f"a.{kind}")
    assert (tmp_path / f"a.{kind}").stat().st_size > 10_000
    if kind != "pdf":
        with Image.open(tmp_path / f"a.{kind}") as saved:
            assert saved.width == 1800


@pytest.mark.parametrize("style", ["dark_background", "ggplot", "seaborn-v0_8-poster"])
def test_the_readers_own_style_changes_nothing(style):
    expected = explorers.posterior()
    with mpl.style.context(style):
        settings = mpl.rcParams.copy()
        found = explorers.posterior()
        assert found._still() == expected._still()
        assert dict.__eq__(mpl.rcParams, settings)
    assert found._picture.backdrop == expected._picture.backdrop


def test_explorers_share_no_state_and_leave_matplotlib_as_it_was():
    settings = mpl.rcParams.copy()
    first, second = explorers.posterior(), explorers.posterior()
    before = second.frame()
    first.set(n=50, alpha=100, seed=3)
    assert second.frame() == before
    assert first.frame() != before
    assert dict.__eq__(mpl.rcParams, settings)


def test_a_drawing_error_is_shown_and_raised_and_can_be_recovered_from():
    def draw(ax, k):
        ax.plot([1, 2], [1, k])
        return f"{1 / (k - 3)} <b>"

    explorer = simple(draw)
    start = explorer._picture.marks
    with pytest.raises(ZeroDivisionError):
        explorer._live["k"].holder.value = 3
    assert "could not be drawn. ZeroDivisionError" in explorer._picture.problem
    explorer.reset()
    assert (explorer._picture.caption, explorer._picture.problem) == ("−0.5 <b>", "")
    assert explorer._picture.marks == start


def test_a_pixel_is_located_in_data_coordinates():
    explorer = simple(lambda ax, k: ax.plot([7], [2], "s", color="red") and None)
    pixels = np.asarray(explorer.frame()[0])
    row, column = np.argwhere((pixels[..., :3] == (255, 0, 0)).all(axis=-1)).mean(axis=0)
    assert explorer._stage.locate(0, column, row) == pytest.approx((7, 2), abs=0.05)
    assert explorer._stage.locate(0, 1, 1) is None


def test_bad_values_are_named():
    with pytest.raises(ValueError, match="no control is named 'N'; try n, alpha"):
        explorers.posterior().set(N=3)
    with pytest.raises(ValueError, match=r"prior precision α runs from 0\.01 to 1000"):
        explorers.posterior().set(alpha=-1)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Slider("p", 0, 1, 0.5), "counts in whole numbers"),
        (lambda: explorers.Steps("p", 0.5, 2.5, 1), "counts in whole numbers"),
        (lambda: Slider("p", 0, 1, 0, step=0), "needs a positive step"),
    ],
)
def test_a_doubtful_control_is_warned_of_and_still_draws_as_in_the_first_release(make, words):
    with pytest.warns(UserWarning, match=words) as caught:
        explorer = simple(lambda ax, k: "drawn", k=make())
    assert caught[0].filename == __file__
    assert explorer.frame()[1] == "drawn"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: explorers.LogSlider("p", 0, 1, 0.5), "cannot reach 0"),
        (lambda: explorers.Choice("p", [1, 2]).check(3), "one of 1, 2, not 3"),
        (lambda: simple(print, k=(0, 5)), "'k' must be a control"),
        (lambda: simple(print, k=explorers.Clicks(panel=1)), "'k' has no panel 1"),
    ],
)
def test_a_control_that_cannot_work_is_refused(make, words):
    with pytest.raises(ValueError, match=words):
        make()


@pytest.mark.parametrize(
    ("step", "readout"), [(0.5, "1.50"), (0.025, "0.075"), (0.002, "0.006"), (1e-4, "0.0003")]
)
def test_a_readout_shows_each_step(step, readout):
    assert Slider("p", 0, 2, 0, step).readout(3 * step) == readout


def test_a_lambda_that_returns_its_artists_has_no_caption():
    assert simple(lambda ax, k: ax.plot([0, k])).frame()[1] == ""


def test_tab_offers_every_explorer():
    assert {"prior_share", "Workbench", "posterior"} <= set(dir(explorers))
