"""Start `evapsim explore`, and use its page. The benchmark and the README's picture do so too."""

import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
PATIENCE = 180_000
"""In milliseconds. A busy machine may have to build a fluid's tables first."""
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]

expect.set_options(timeout=PATIENCE)


@contextmanager
def explorer(*arguments, **options):
    """Yields the process and its address."""
    command = [sys.executable, "-m", "evapsim", "explore", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(60)
            finally:
                process.kill()


@contextmanager
def chromium():
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE)


def field(page, key):
    return page.locator(f'#form [name="{key}"]')


def edit(page, key, text):
    field(page, key).fill(text)
    field(page, key).press("Enter")


def reach(page, stage):
    expect(page.locator("body")).to_have_attribute("data-stage", stage)


def settle(page):
    """Wait for the sliders and the map as well."""
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")


def open_example(page, name):
    with page.expect_request("**/look", timeout=PATIENCE):
        page.select_option("#example", name)
    reach(page, "judged")
