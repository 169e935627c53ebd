import pytest

from tests.browser.driver import Lab, chromium, find_chromium, serve
from tests.browser.firefox import find_firefox, start_firefox


@pytest.fixture(scope="module")
def browser(unavailable):
    if not find_chromium():
        unavailable("no Chromium or Chrome on PATH; install one, or name it in BLR_CHROMIUM")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    with serve(home) as (address, token):
        yield address, token, home / "course"


@pytest.fixture
def lab(browser, server):
    lab = Lab(browser, *server)
    yield lab
    lab.close()


@pytest.fixture(scope="module")
def firefox(unavailable, tmp_path_factory):
    if not find_firefox():
        unavailable("no Firefox on PATH; install one, or name it in BLR_FIREFOX")
    with start_firefox(tmp_path_factory.mktemp("firefox")) as firefox:
        yield firefox


@pytest.fixture
def firefox_tab(firefox):
    """A tab of 1280 × 720, in which no script may fail."""
    firefox.complaints.clear()
    tab = firefox.new_tab()
    yield tab
    tab.close()
    assert firefox.complaints == []
