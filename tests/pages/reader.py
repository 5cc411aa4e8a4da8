"""A browser tab that reads the built pages from file://, with no network."""

from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

from tests.chromium import PATIENCE_MS

LAPTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 844}
SETTLE = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def new_tab(browser):
    """Its `trouble` lists the errors and outside requests of the page that it shows."""
    tab = browser.new_page(viewport=LAPTOP, offline=True, reduced_motion="reduce")
    tab.set_default_timeout(PATIENCE_MS)
    tab.trouble = []

    def note_request(request):
        if not request.url.startswith(("file:", "data:")):
            tab.trouble.append(f"outside request: {request.url}")

    tab.on("request", note_request)
    tab.on("requestfailed", lambda request: tab.trouble.append(f"failed: {request.url[:200]}"))
    tab.on("pageerror", lambda error: tab.trouble.append(f"script error: {error}"))
    return tab


def visit(tab, path, viewport=LAPTOP, fragment=""):
    """Open a page in the light theme, and wait until its formulas are typeset."""
    tab.goto("about:blank")
    tab.set_viewport_size(viewport)
    tab.emulate_media(color_scheme="light")
    tab.trouble.clear()
    tab.goto(path.as_uri() + fragment)
    tab.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")
    return tab


def view(page, viewport=LAPTOP, theme="light"):
    page.set_viewport_size(viewport)
    page.emulate_media(color_scheme=theme)
    page.wait_for_function("theme => document.documentElement.dataset.theme == theme", arg=theme)
    page.evaluate(SETTLE)


def inaccessible(page, viewport=LAPTOP, theme="light"):
    """The rule and the element of each serious finding of axe. It leaves the page `is_thinned`."""
    if not is_thinned(page):
        page.evaluate(Path(__file__).with_name("accessibility.js").read_text(encoding="utf-8"))
        page.evaluate(Axe().axe_script)
    view(page, viewport, theme)
    return page.evaluate("findings()")


def is_thinned(page):
    return page.evaluate("'findings' in window")


def is_spent(tab, path):
    """Whether a test of this page needs a new visit."""
    return tab.url != path.as_uri() or is_thinned(tab)
