// On a phone: one document across the whole screen, large buttons for what a reader
// needs most, and menus and files that answer a tap. phone.css shows the buttons.

const narrow = matchMedia("(max-width: 760px)");

export function suitPhones({ commands, shell }) {
  const bar = document.createElement("nav");
  bar.className = "menus-buttons";
  bar.ariaLabel = "Notebook";
  const actions = {
    Files: () => (shell.leftCollapsed ? shell.activateById("filebrowser") : shell.collapseLeft()),
    "Run all": () => commands.execute("notebook:run-all-cells"),
    Restart: () => commands.execute("notebook:restart-kernel"),
    Download: () => commands.execute("docmanager:download"),
  };
  for (const [textContent, onclick] of Object.entries(actions)) {
    bar.append(Object.assign(document.createElement("button"), { textContent, onclick }));
  }
  document.body.append(bar);

  // A menu runs the item over which the pointer last moved, and a tap makes no move.
  const point = (event) =>
    event.target.closest?.(".lm-Menu")?.dispatchEvent(new PointerEvent("pointermove", event));
  addEventListener("pointerdown", point, { capture: true });

  // A double tap would zoom the page.
  addEventListener("click", ({ target, pointerType }) => {
    const isOnFile = target.matches?.(".jp-DirListing-item.jp-mod-selected :not(input)");
    if (isOnFile && pointerType === "touch") commands.execute("filebrowser:open");
  });

  function makeRoom() {
    if (!narrow.matches) return;
    shell.collapseLeft();
    shell.collapseRight();
  }
  // JupyterLite opens the list of files to show where a document is.
  commands.commandExecuted.connect((_, { id, result }) => {
    if (/^filebrowser:(go-to-path|open-path)$/.test(id)) result.then(makeRoom);
  });
  shell.currentChanged.connect(makeRoom);
  narrow.addEventListener("change", makeRoom);
  makeRoom();
}
