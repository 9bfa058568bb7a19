"""Redraw docs/figures/explorer.png. It needs chromium on the path."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests" / "explorer"))
from exploring import chromium, explorer, settle  # noqa: E402

if __name__ == "__main__":
    with explorer(ROOT / "cases" / "dx_chiller.toml") as (_, address), chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.goto(address)
        settle(page)
        page.set_viewport_size({"width": 1280, "height": page.evaluate("document.documentElement.scrollHeight")})
        page.screenshot(path=ROOT / "docs" / "figures" / "explorer.png")
