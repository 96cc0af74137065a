"""Redraw docs/images. Run from the top of the checkout: python -m docs.make_figures.

The pictures are those that the pages' own commands write. That of the editor needs Chromium.
Name pages to redraw only theirs.
"""

import re
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

from docs.following import ROOT, follow, start

PAGES = "alike", "small-areas", "districts", "territories", "reviewing", "trees"
LARGEST = 1300, 720  # pixels


def photograph_the_editor() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1100, "height": 720})
        page.goto(Path("edit.html").resolve().as_uri())
        page.locator(".contigua-regions input").nth(7).check()
        page.mouse.move(752, 180)
        page.mouse.down()
        page.mouse.move(670, 178)
        page.mouse.up()
        page.mouse.move(0, 0)
        page.screenshot(path="editor.png")


def keep(name: str) -> None:
    picture = Image.open(name).convert("RGB")
    picture.thumbnail(LARGEST, Image.Resampling.LANCZOS)
    # Maps have few colours, and with a palette they take a third of the room.
    picture = picture.quantize(method=Image.Quantize.FASTOCTREE)
    picture.save(ROOT / "docs" / "images" / name, optimize=True)


for name in sys.argv[1:] or PAGES:
    page = ROOT / "docs" / f"{name}.md"
    with TemporaryDirectory() as folder, chdir(folder):
        start()
        follow(page)
        if name == "reviewing":
            photograph_the_editor()
        for picture in re.findall(r"\(images/(.+?)\)", page.read_text(encoding="utf-8")):
            keep(picture)
