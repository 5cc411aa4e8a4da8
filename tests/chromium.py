"""Chromium for the tests: the one named by $CHROMIUM, or else the one on the PATH."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome")
PATIENCE_MS = 120_000  # a long chapter takes a while to typeset on a busy machine
# A page is left before the compiler that optimizes its scripts has paid for itself.
FLAGS = ["--disable-gpu", "--js-flags=--no-opt"]


def executable():
    """Chromium's path. Without it the test is skipped, or in CI fails."""
    for name in [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else NAMES:
        if path := shutil.which(name):
            return path
    message = "Chromium was not found, so no browser test ran: install it, or set CHROMIUM"
    (pytest.fail if os.environ.get("CI") else pytest.skip)(message)


@contextmanager
def launched():
    path = executable()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()
