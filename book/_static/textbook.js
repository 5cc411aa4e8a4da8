// What the pages need beyond the theme: boxes that show that they scroll and take the keyboard, and
// folds that open for a link or for printing.

const SCROLLING = "div.math, span.math, pre, .lsopt-table, .lsopt-check, .pst-scrollable-table-container";

function showHiddenSides(boxes) {
  // Measure all before changing any, or the page is laid out again for each box.
  const hidden = boxes.map((box) => [box.scrollLeft, box.scrollWidth - box.clientWidth - box.scrollLeft]);
  boxes.forEach((box, i) => {
    box.classList.toggle("more-left", hidden[i][0] > 2);
    box.classList.toggle("more-right", hidden[i][1] > 2);
  });
}

function markScrollingBoxes() {
  // Measuring inside a closed fold would lay it out. It is marked when it opens.
  const folded = "details:not([open]) > :not(summary)";
  const boxes = [...document.querySelectorAll(`article :is(${SCROLLING})`)].filter((box) => !box.closest(folded));
  // An inline formula cannot break across lines, so one wider than its line must scroll too.
  const wide = boxes.filter((box) => {
    const formula = box.matches("span.math") && box.querySelector("mjx-container");
    const line = box.parentElement.closest("p, li, dd, figcaption, div");
    return formula && formula.getBoundingClientRect().width > line.clientWidth;
  });
  wide.forEach((box) => box.classList.add("wide"));
  boxes.filter((box) => box.scrollWidth > box.clientWidth).forEach((box) => (box.tabIndex = 0));
  showHiddenSides(boxes);
}

function openLinkedFold() {
  const target = document.querySelector(":target");
  const box = target?.matches("span.target") ? target.nextElementSibling : target;
  box?.querySelector(":scope > details")?.setAttribute("open", "");
}

let pending;
function markSoon() {
  cancelAnimationFrame(pending);
  pending = requestAnimationFrame(markScrollingBoxes);
}

addEventListener("load", async () => {
  openLinkedFold();
  await window.MathJax?.startup?.promise;
  markScrollingBoxes();
  addEventListener("resize", markSoon);
  addEventListener("toggle", markSoon, true);
  addEventListener("scroll", ({ target }) => target.matches?.(SCROLLING) && showHiddenSides([target]), true);
});
addEventListener("hashchange", openLinkedFold);
addEventListener("beforeprint", () => {
  document.querySelectorAll(".admonition > details").forEach((fold) => (fold.open = true));
});
