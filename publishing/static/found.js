// Highlights the words that a search found, on the page to which its result leads.
addEventListener("DOMContentLoaded", () => {
  "use strict";

  const address = new URL(location.href);
  const words = address.searchParams.getAll("found").filter(Boolean);
  if (!words.length || !CSS.highlights) return;
  address.searchParams.delete("found");
  history.replaceState(history.state, "", address);

  const escaped = words.map((word) =>
    word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+"),
  );
  const whole = new RegExp(`(?<![\\p{L}\\d])(${escaped.join("|")})(?![\\p{L}\\d])`, "giu");
  const texts = document.createTreeWalker(document.querySelector("article"), NodeFilter.SHOW_TEXT);
  const highlight = new Highlight();
  while (texts.nextNode()) {
    const text = texts.currentNode;
    if (text.parentElement.closest("svg, .math")) continue;
    for (const { 0: word, index } of text.data.matchAll(whole)) {
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      highlight.add(range);
    }
  }
  CSS.highlights.set("menus-found", highlight);
  addEventListener("keydown", ({ key }) => key === "Escape" && highlight.clear());

  // A section may be long, and the words far below its heading.
  const target = document.getElementById(decodeURIComponent(address.hash.slice(1)));
  const first = [...highlight].find((range) => target?.contains(range.startContainer));
  function showFirst() {
    const holder = first?.startContainer.parentElement;
    if (!holder?.checkVisibility?.()) return;
    const depth = first.getBoundingClientRect().top - target.getBoundingClientRect().top;
    if (depth > innerHeight / 2) holder.scrollIntoView({ block: "center" });
  }
  addEventListener("load", () => window.MathJax?.startup?.promise?.then(showFirst));
});
