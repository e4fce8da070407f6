"""The tests of one file share an account and a window, and so run in one process."""

from contextlib import closing
from pathlib import Path

import pytest

from support.keychain import Keychain
from support.programs import isolated_environment
from support.watched import WatchedCli, WatchedWindow


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent == Path(__file__).parent:
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("security")


@pytest.fixture(scope="module")
def keychain(folder):
    with closing(Keychain(isolated_environment(folder), folder)) as keychain:
        keychain.start()
        yield keychain


@pytest.fixture(scope="module")
def cli(keychain, folder):
    return WatchedCli(keychain.env, folder)


@pytest.fixture(scope="module")
def window(keychain, display, folder):
    with closing(WatchedWindow(keychain.env, display, folder)) as window:
        yield window
