// Keeps the sliders in the address, as in ?3.1.cost=50, where a reload or a friend finds them.
(() => {
  "use strict";

  // Safari allows a hundred changes of address in thirty seconds.
  const PAUSE_MS = 350;
  const asked = new URLSearchParams(location.search);
  const figures = [...document.querySelectorAll("figure[data-states]")];
  const known = new Map();
  let resting = false;

  const isMoved = ({ input, start }) => +input.value !== start;

  function address() {
    const url = new URL(location.href);
    for (const [key, control] of known) {
      if (isMoved(control)) url.searchParams.set(key, control.values[control.input.value]);
      else url.searchParams.delete(key);
    }
    return url;
  }

  function save() {
    const url = address();
    if (url.href === location.href) return false;
    history.replaceState(history.state, "", url);
    return true;
  }

  function saveSoon() {
    if (resting || !save()) return;
    resting = true;
    setTimeout(() => {
      resting = false;
      saveSoon();
    }, PAUSE_MS);
  }

  function offerResetAndLink(figure, controls) {
    const row = document.createElement("p");
    row.className = "menus-settings";
    row.innerHTML = "<button>Reset</button> <a></a>";
    const [reset, link] = row.children;
    reset.onclick = () => controls.forEach(({ moveTo, start }) => moveTo(start));
    link.onclick = async (event) => {
      if (!navigator.clipboard) return;
      event.preventDefault();
      try {
        await navigator.clipboard.writeText(link.href);
        link.textContent = "Copied";
      } catch {
        location.assign(link.href);
      }
    };

    function refresh() {
      const url = Object.assign(address(), { hash: figure.id });
      url.searchParams.delete("slide");
      link.href = url;
      link.textContent = "Copy a link to this setting";
    }

    figure.addEventListener("input", refresh);
    refresh();
    figure.querySelector("figcaption").append(row);
  }

  document.addEventListener("menus-awake", ({ target: figure, detail: controls }) => {
    const number = figure.id.replace("figure-", "").replaceAll("-", ".");
    for (const control of controls) {
      const key = `${number || figures.indexOf(figure)}.${control.name}`;
      const position = control.values.indexOf(asked.get(key));
      if (position >= 0) control.moveTo(position);
      known.set(key, control);
    }
    offerResetAndLink(figure, controls);
    figure.addEventListener("input", saveSoon);
  });
  // Back may lead to an older address of this page, and a link away from it at once.
  for (const moment of ["popstate", "beforeunload", "click"]) addEventListener(moment, save);
})();
