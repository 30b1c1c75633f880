// Shows a term's definition, from publishing/terms.py, on hover, focus or tap.
(() => {
  "use strict";

  const LINGER_MS = 180;
  const MARGIN = 8;
  const links = document.querySelectorAll(".bd-article a[href*='#term-']:not(.headerlink)");
  if (!links.length) return;

  const script = document.createElement("script");
  script.src = `${document.documentElement.dataset.content_root}_static/terms.js`;
  const loaded = new Promise((go) => (script.onload = go));
  requestAnimationFrame(() => setTimeout(() => document.head.append(script)));

  const card = document.createElement("div");
  Object.assign(card, { id: "menus-term", hidden: true });
  card.setAttribute("role", "tooltip");
  document.body.append(card);
  let shown, timer, tapped;

  async function show(link) {
    clearTimeout(timer);
    if (shown === link) return;
    hide();
    shown = link;
    await loaded;
    const entry = script.terms[decodeURIComponent(link.hash.slice(1))];
    if (shown !== link || !entry) return;
    window.MathJax?.typesetClear?.([card]);
    card.innerHTML = `<a></a>${entry.html}`;
    for (const inner of card.querySelectorAll("a[href]")) {
      inner.href = new URL(inner.getAttribute("href"), link.href);
    }
    Object.assign(card.firstChild, { href: link.href, textContent: entry.name });
    link.setAttribute("aria-describedby", card.id);
    card.hidden = false;
    place(link);
    await window.MathJax?.typesetPromise?.([card]);
    if (shown === link) place(link);
  }

  function place(link) {
    const { clientWidth, clientHeight } = document.documentElement;
    const { left, top, bottom } = link.getBoundingClientRect();
    const height = card.offsetHeight + MARGIN;
    const above = bottom + height > clientHeight && top > height;
    const x = Math.max(MARGIN, Math.min(left, clientWidth - card.offsetWidth - MARGIN));
    card.style.left = `${scrollX + x}px`;
    card.style.top = `${scrollY + (above ? top - height : bottom + MARGIN)}px`;
  }

  function hide() {
    shown?.removeAttribute("aria-describedby");
    shown = null;
    card.hidden = true;
  }

  // A pointer that is only passing opens nothing, and has time to reach the card.
  function soon(action) {
    clearTimeout(timer);
    timer = setTimeout(action, LINGER_MS);
  }

  const hideSoon = () => soon(hide);
  const byMouse = (action) => (event) => event.pointerType === "mouse" && action();
  for (const link of links) {
    link.addEventListener("pointerenter", byMouse(() => soon(() => show(link))));
    link.addEventListener("pointerleave", byMouse(hideSoon));
    link.addEventListener("focus", () => show(link));
    link.addEventListener("blur", () => card.matches(":hover") || hideSoon());
    // A first tap shows the definition, and a second follows the link.
    link.addEventListener("pointerdown", ({ pointerType }) => {
      tapped = pointerType !== "mouse" && shown !== link;
    });
    link.addEventListener("click", (event) => {
      if (!tapped || !script.terms) return;
      tapped = false;
      event.preventDefault();
      show(link);
    });
  }
  card.addEventListener("pointerenter", () => clearTimeout(timer));
  card.addEventListener("pointerleave", byMouse(hideSoon));
  addEventListener("pointerdown", ({ target }) => {
    if (!card.contains(target) && !shown?.contains(target)) hide();
  });
  // Escape closes the card alone, and not the slide under it.
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !shown) return;
    event.stopPropagation();
    hide();
  });
  addEventListener("menus-slide", hide);
  addEventListener("resize", () => shown && place(shown));
})();
