"""Every built page in Chromium, opened on a phone: a change of width takes seconds."""

import pytest

from tests.pages.reader import LAPTOP, PHONE, SETTLE, inaccessible, is_spent, visit
from tests.sources import PAGES

# A TeX error is an mjx-merror; an unknown macro is set as red text.
BROKEN_FORMULAS = """() => [...document.querySelectorAll("article .math")]
    .filter(m => !m.querySelector("mjx-container") || m.querySelector("mjx-merror, [style*=red]"))
    .map(m => m.textContent)"""
STRAY_MARKUP = r"""() => {
    const article = document.querySelector("article").cloneNode(true);
    article.querySelectorAll("pre, code, dl.py, script, mjx-container").forEach(e => e.remove());
    return article.textContent.match(/.{0,30}(\$|\\[a-zA-Z(\[]|:::|\{(prf:|cite|eq\})).{0,30}/g);
}"""
# What an explorer shows, tells a screen reader, and prints beside its slider.
STOP = """async explorer => {
    const [image, slider, output] = ["img", "input", "output"].map(s => explorer.querySelector(s));
    await image.decode();
    const canvas = new OffscreenCanvas(640, 400).getContext("2d", {willReadFrequently: true});
    canvas.drawImage(image, 0, 0, 640, 400);
    const digest = await crypto.subtle.digest("SHA-1", canvas.getImageData(0, 0, 640, 400).data);
    return [new Uint8Array(digest).join(), slider.ariaValueText, output.innerText];
}"""
# What sticks out past the screen's edge, and is not inside a box that the reader can scroll.
CUT_OFF = """() => [...document.querySelectorAll("article :is(p, pre, table, img, mjx-math)")]
    .filter(e => {
        if (e.getBoundingClientRect().right <= innerWidth + 1) return false;
        for (let box = e.parentElement; box.tagName != "ARTICLE"; box = box.parentElement)
            if (getComputedStyle(box).overflowX == "auto") return false;
        return true;
    }).map(e => e.closest("p, li, div").textContent.slice(0, 80))"""
# Boxes that hide something on the right and do not show it, or show it and hide nothing.
UNMARKED = """() => [...document.querySelectorAll("article *:not(mjx-container *, pre *)")]
    .filter(e => ["auto", "scroll"].includes(getComputedStyle(e).overflowX))
    .filter(e => e.scrollWidth - e.clientWidth - e.scrollLeft > 2 != e.matches(".more-right"))
    .map(e => e.outerHTML.slice(0, 120))"""


@pytest.fixture(scope="module", params=[path.stem for path in PAGES])
def path(request, site):
    return site / "book" / f"{request.param}.html"


@pytest.fixture
def page(tab, path):
    """Each page in turn, whole and with every fold open. Its tests share one visit if they can."""
    if is_spent(tab, path):
        visit(tab, path, PHONE)
        tab.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
        tab.evaluate(SETTLE)
    return tab


def test_loads_without_an_error_or_an_outside_request(page):
    assert not page.trouble
    assert page.evaluate("[...document.querySelectorAll('article img')].every(i => i.naturalWidth)")


def test_formulas_are_typeset(page):
    assert not page.evaluate(BROKEN_FORMULAS)
    assert not page.evaluate(STRAY_MARKUP)


def test_each_stop_of_each_slider_changes_the_picture_from_the_keyboard(page):
    for explorer in page.locator(".lsopt-explorer").element_handles():
        slider, image = explorer.query_selector("role=slider"), explorer.query_selector("img")
        slider.focus()
        # The last stop first, so that Home moves the slider wherever it began.
        keys = ["End", "Home"] + ["ArrowRight"] * (int(slider.get_attribute("max")) - 1)
        pictures = []
        for key in keys:
            page.keyboard.press(key)
            picture, spoken, printed = explorer.evaluate(STOP)
            pictures.append(picture)
            assert spoken == printed
        in_order = pictures[1:] + pictures[:1]
        same = [i for i, (a, b) in enumerate(zip(in_order, in_order[1:])) if a == b]
        assert not same, f"stops that look like the next: {image.get_attribute('alt')}"


def test_each_scene_is_live(page):
    for scene in page.locator("[data-playground]").all():
        contours = scene.locator("svg, img").first
        before = contours.inner_html()
        contours.press("ArrowLeft")  # which must not turn the page
        assert contours.inner_html() != before


def test_fits_a_phone_and_shows_what_scrolls(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert not page.evaluate(CUT_OFF)
    assert not page.evaluate(UNMARKED)


def test_axe_finds_nothing_serious(page):
    assert not inaccessible(page, PHONE, "dark")
    assert not inaccessible(page, LAPTOP, "light")
