// Fits JupyterLab to the book's readers, once it has started.
import { suitPhones } from "./phone.js";
import { guardSaves, saveBeforeDownloads } from "./saving.js";

const INSTRUCTIONS = "assignments/README.md";

while (!window.jupyterapp) await new Promise((resolve) => setTimeout(resolve, 50));
const app = window.jupyterapp;

// A reload then returns to the open document.
function keepInAddress(path) {
  const query = path ? `?path=${encodeURIComponent(path)}` : "";
  history.replaceState(history.state, "", location.pathname + query);
}

function follow() {
  const context = app.shell.currentWidget?.context;
  keepInAddress(context?.path);
  context?.pathChanged.connect(follow);
  // An upload goes to the folder on show, and assignments share names with chapters.
  if (context?.path === INSTRUCTIONS) {
    app.commands.execute("filebrowser:go-to-path", { path: INSTRUCTIONS });
  }
}

saveBeforeDownloads(app);
const guard = () => guardSaves(app.shell.currentWidget?.context);
app.shell.currentChanged.connect(guard);
guard();

await app.restored;
suitPhones(app);
app.shell.currentChanged.connect(follow);
// Until a document opens, JupyterLite may still need the address that it was given.
if (app.shell.currentWidget?.context) follow();
