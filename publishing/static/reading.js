// What the theme leaves undone for readers who follow a link or use a keyboard.
addEventListener("DOMContentLoaded", () => {
  "use strict";

  function unfoldTarget() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    const fold = target?.closest(".admonition.toggle-hidden");
    if (!fold) return;
    fold.querySelector(".admonition-title").click();
    target.scrollIntoView();
  }

  // Arrow keys scroll only what can take the focus.
  const wide = new ResizeObserver((boxes) => {
    for (const { target } of boxes) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    }
  });
  const watch = (selector) =>
    document.querySelectorAll(selector).forEach((box) => wide.observe(box));

  for (const button of document.querySelectorAll(".admonition-title .toggle-button")) {
    const title = button.parentElement.textContent.trim();
    button.setAttribute("aria-label", `Show or hide: ${title}`);
  }
  // A name that differs from the words on a control defeats voice commands.
  for (const summary of document.querySelectorAll("details.hide > summary")) {
    summary.removeAttribute("aria-label");
  }
  // A drawer gives the focus back to its button as it closes, which scrolls the page.
  for (const drawer of document.querySelectorAll("dialog[id$='sidebar-modal']")) {
    drawer.addEventListener("click", (event) => {
      const link = event.target.closest("a[href^='#']");
      if (!link) return;
      event.preventDefault();
      drawer.addEventListener("close", () => location.assign(link.href), { once: true });
      drawer.close();
    });
  }
  addEventListener("hashchange", unfoldTarget);
  unfoldTarget();
  watch(".bd-article :is(pre, .text_html, .text_html > div, .pst-scrollable-table-container)");
  window.MathJax?.startup?.promise?.then(() => watch("div.math, div.math mjx-container"));
});
