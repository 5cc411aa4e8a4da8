// axe spends nearly all its time on the thousands of elements inside formulas and code, and on
// measuring the same contrast again and again. So this thins the page, for good, and defines
// `findings`, which gives axe's serious findings in the article as it is then laid out and painted.
() => {
  const article = document.querySelector("article");
  const all = (selector) => [...article.querySelectorAll(selector)];
  const count = (seen, key) => seen.set(key, (seen.get(key) ?? 0) + 1).get(key);
  const hasWords = ({ childNodes }) => [...childNodes].some((n) => n.nodeType === 3 && /[\p{L}\d]/u.test(n.data));

  // A formula becomes a word, in a box of the same width if that may make something scroll. Of the
  // tokens of code that are marked up alike, two stay and the rest become plain text.
  function thin() {
    // Measure all before changing any, or the page is laid out again each time.
    const formulas = all("mjx-math").map((formula) => [formula.parentElement, formula.offsetWidth]);
    const seen = new Map();
    const isSpare = (token) => count(seen, `${markup(token)}/${hasWords(token)}`) > 2;
    const spare = new Set(all("pre span:not(:has(*))").filter(isSpare));
    for (const [container, width] of formulas) {
      const box = Object.assign(document.createElement("span"), { textContent: "formula" });
      box.style = `display: inline-block; overflow: clip; width: ${width}px`;
      container.replaceChildren(box);
    }
    all("span.math:not(.wide, [tabindex], table *)").forEach((span) => span.replaceWith("formula"));
    for (const pre of all("pre")) {
      pre.replaceChildren(...[...pre.childNodes].map((node) => (spare.has(node) ? node.textContent : node)));
      pre.normalize();
    }
  }

  // All that a style sheet of the book selects by: tags, classes and own styles, up to the article.
  const markups = new Map([[article, ""]]);
  function markup(element) {
    if (!markups.has(element)) {
      const kind = element.className.replaceAll?.(/(tag_[a-z]+)-\S*/g, "$1");
      const own = [element.tagName, kind, element.getAttribute("style"), element.checkVisibility()];
      markups.set(element, `${markup(element.parentElement)}/${own}`);
    }
    return markups.get(element);
  }

  // Two texts have the same contrast if they are written alike over the same layers of paint.
  function chooseSamples() {
    const NO_PAINT = "rgba(0, 0, 0, 0),none,1";
    const grounds = new Map([[article.parentElement, ""]]);
    const seen = new Map();
    const samples = [article, ...all("*:not(mjx-container, mjx-container *)")].filter((element) => {
      const style = getComputedStyle(element);
      const layer = `${[style.backgroundColor, style.backgroundImage, style.opacity]}`;
      grounds.set(element, grounds.get(element.parentElement) + (layer === NO_PAINT ? "" : `/${layer}`));
      const paint = `${[grounds.get(element), style.color, style.fontSize, style.fontWeight]}`;
      return hasWords(element) && element.checkVisibility() && count(seen, paint) <= 2;
    });
    all("[data-sample]").forEach((element) => element.removeAttribute("data-sample"));
    samples.forEach((element) => element.setAttribute("data-sample", ""));
  }

  async function findings() {
    const { axe } = window;
    // axe cannot judge text over a gradient, such as the shadow of a box that scrolls.
    all(".more-left, .more-right").forEach((box) => box.classList.remove("more-left", "more-right"));
    chooseSamples();
    axe.configure({ rules: [{ id: "color-contrast", selector: "[data-sample]" }] });
    const { violations } = await axe.run(article, { resultTypes: ["violations"] });
    return violations
      .filter(({ impact }) => ["serious", "critical"].includes(impact))
      .flatMap(({ id, nodes }) => nodes.slice(0, 3).map((node) => [id, node.html.slice(0, 150)]));
  }

  thin();
  window.findings = findings;
}
