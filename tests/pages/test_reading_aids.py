"""What a reader does with the pages: themes, menus, folds, scrolling and search."""

import io
import re

import pytest
from PIL import Image, ImageStat
from playwright.sync_api import expect

from tests.chromium import PATIENCE_MS
from tests.pages.reader import PHONE, inaccessible, is_spent, view, visit
from tests.sources import CHAPTERS


@pytest.fixture
def chapter(site):
    return site / "book" / f"{CHAPTERS[0].stem}.html"


@pytest.fixture
def page(tab, chapter):
    """The chapter on a phone. Tests that leave it fit for use share one visit."""
    return visit(tab, chapter, PHONE) if is_spent(tab, chapter) else tab


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_figures_follow_the_theme_and_stay_visible(page, theme):
    view(page, PHONE, theme)
    shot = page.locator(".lsopt-figure:not([data-playground]) img").first.screenshot()
    grey = ImageStat.Stat(Image.open(io.BytesIO(shot)).convert("L"))
    darkest, lightest = grey.extrema[0]
    assert grey.median[0] > 240 if theme == "light" else grey.median[0] < 40
    assert lightest - darkest > 180


def test_a_solution_unfolds_from_the_keyboard(page):
    fold = page.locator(".solution > details").first
    expect(fold.locator("> section")).to_be_hidden()
    fold.locator("> summary").press("Enter")
    expect(fold.locator("> section")).to_be_visible()


def test_the_menu_works_on_a_phone(page):
    link = page.locator(".bd-docs-nav").get_by_role("link", name="Index of theorems")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").click()
    link.click()
    page.wait_for_url("**/theorems.html")


def test_the_index_opens_the_folded_proof_that_it_links_to(tab, site):
    texts = {
        path.stem: (site / "book" / f"{path.stem}.html").read_text("utf-8") for path in CHAPTERS
    }
    folded = r'id="(proof-[^"]+)"></span>\s*<div [^>]*proof-body[^>]*>\s*<details'
    found = [(stem, anchor) for stem in texts for anchor in re.findall(folded, texts[stem])]
    assert found, "no result has a folded proof"
    stem, anchor = found[0]
    page = visit(tab, site / "book" / "theorems.html")
    page.locator(f"article a[href='{stem}.html#{anchor}']").click()
    proof = page.locator(f"#{anchor} + .proof-body > details")
    expect(proof).to_have_attribute("open", "", timeout=PATIENCE_MS)


def test_search_finds_zig_zag(tab, site):
    page = visit(tab, site / "book" / "theorems.html")
    expect(page.locator(".search-button-field:visible")).to_have_count(1)
    page.locator(".search-button-field:visible").click()
    page.locator("input[type=search]:visible").fill("zig-zag")
    page.keyboard.press("Enter")
    hit = page.locator("#search-results a[href*='04-steepest-descent']").first
    expect(hit).to_be_visible(timeout=PATIENCE_MS)


def test_the_sign_that_a_box_scrolls_moves_to_the_side_with_more(tab, chapter):
    page = visit(tab, chapter, fragment="#%E0%A4%A")  # a mangled link does no harm
    wide = page.locator(".more-right").count()
    view(page, PHONE)
    assert page.locator(".more-right").count() > wide
    box = page.locator(".more-right:visible").first.element_handle()
    assert "gradient" in box.evaluate("box => getComputedStyle(box).backgroundImage")
    box.evaluate("box => box.scrollLeft = box.scrollWidth")
    page.wait_for_function("box => box.matches('.more-left:not(.more-right)')", arg=box)
    assert not page.trouble


def test_axe_sees_one_faint_token_among_many(page):
    page.locator("article pre .k:visible").last.evaluate("token => token.style.color = '#ccc'")
    assert [rule for rule, _ in inaccessible(page)] == ["color-contrast"]
