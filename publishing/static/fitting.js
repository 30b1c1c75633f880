// Fits explorers to the screen's height and tables to its width, and keeps both legible.
(() => {
  "use strict";

  const SMALLEST_LABEL_PIXELS = 10;
  // The padding that slides.css leaves above and below a slide, and a little to spare.
  const SLIDE_MARGINS = 82;
  const screen = document.documentElement;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const isTooWide = (box) => box.scrollWidth > box.clientWidth + 1;

  // The height at which a panel's smallest label is still legible. A label's size is
  // that of its largest letters, which leaves out subscripts.
  function leastHeight(svg) {
    const labels = new Set([...svg.querySelectorAll("text")].map((text) => text.parentElement));
    const sizes = [...labels].map((label) =>
      Math.max(...[...label.children].map((text) => +text.getAttribute("font-size"))),
    );
    return (svg.viewBox.baseVal.height * SMALLEST_LABEL_PIXELS) / Math.min(9, ...sizes);
  }

  // Shrink the panels until they share a screen with the controls and the readout. A move
  // never makes them grow, so that they seldom jump. If they cannot shrink enough, the
  // controls and the readout stay on the screen while the panels scroll between them.
  function fitFigure(figure) {
    const panels = [...figure.querySelectorAll(".menus-panels > * > svg")];
    const isSlide = figure.classList.contains("menus-slide");
    const header = document.querySelector(".bd-header-article");
    const covered = getComputedStyle(header).position === "sticky" ? header.offsetHeight : 0;
    const room = screen.clientHeight - (isSlide ? SLIDE_MARGINS : covered + 8);
    const caption = isSlide ? 0 : (figure.querySelector("figcaption")?.offsetHeight ?? 0);
    const excess = () => figure.offsetHeight - caption - room;
    for (let round = 0; round < 3 && excess() > 0; round++) {
      const boxes = panels.map((panel) => panel.getBoundingClientRect());
      const rows = new Set(boxes.map((box) => Math.round(box.top))).size;
      const height = Math.max(...boxes.map((box) => box.height)) - excess() / rows;
      for (const panel of panels) {
        const least = leastHeight(panel);
        panel.style.setProperty("--panel-height", `${Math.max(least, Math.floor(height))}px`);
      }
    }
    const panelsHeight = figure.querySelector(".menus-panels").offsetHeight;
    const leavesRoom = panelsHeight - excess() > room / 3;
    figure.classList.toggle("menus-tall", excess() > 0 && leavesRoom);
  }

  // A table that is too wide becomes a card for each row, with the headings repeated.
  function fitTable(table) {
    table.classList.remove("menus-stacked");
    const headings = table.tHead?.rows[0].cells;
    if (!headings || !isTooWide(table.parentElement)) return;
    table.classList.add("menus-stacked");
    if (table.querySelector(".menus-heading")) return;
    for (const cell of table.querySelectorAll("tbody tr > *")) {
      const heading = document.createElement("span");
      heading.className = "menus-heading";
      heading.innerHTML = headings[cell.cellIndex]?.innerHTML ?? "";
      cell.prepend(heading);
    }
  }

  // Printed columns stay in line if smaller type can hold them. Otherwise they wrap.
  function fitPrinted(pre) {
    pre.style.cssText = "white-space: pre";
    let size = parseFloat(getComputedStyle(pre).fontSize);
    while (isTooWide(pre) && --size >= SMALLEST_LABEL_PIXELS) pre.style.fontSize = `${size}px`;
    if (isTooWide(pre)) pre.style.cssText = "";
  }

  function fitFigures() {
    all(".menus-panels > * > svg").forEach((svg) => svg.style.removeProperty("--panel-height"));
    all(".menus-explorer, .menus-figure.menus-slide").forEach(fitFigure);
  }

  function fitAll() {
    fitFigures();
    all(".bd-article table").forEach(fitTable);
    all(".cell_output pre").forEach(fitPrinted);
  }

  // A phone also sends "resize" as its address bar slides, which changes no layout.
  let size = `${screen.clientWidth} ${screen.clientHeight}`;
  addEventListener("resize", () => {
    if (size !== (size = `${screen.clientWidth} ${screen.clientHeight}`)) fitAll();
  });
  addEventListener("menus-slide", fitAll);
  addEventListener("input", ({ target }) => {
    const figure = target.closest(".menus-explorer");
    if (figure) fitFigure(figure);
  });
  fitFigures();
  addEventListener("DOMContentLoaded", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    fitAll();
  });
})();
