// Stands in for pyodide.mjs in the kernel. It adds the book's wheels to Pyodide's own
// lock, at addresses that are known only once the site has been published somewhere.

async function fetched(address, options) {
  const response = await fetch(address, options);
  if (!response.ok) throw new Error(`${address}: ${response.status}`);
  return response;
}

const fetchJson = async (address, options) => (await fetched(address, options)).json();

async function fetchWheel(home, { file_name, sha256 }) {
  const bytes = sha256.match(/../g).map((pair) => parseInt(pair, 16));
  const integrity = `sha256-${btoa(String.fromCharCode(...bytes))}`;
  return (await fetched(new URL(file_name, home), { integrity })).arrayBuffer();
}

// Pyodide's installer links all of scipy's hundred compiled modules, which takes
// seconds. If the wheel is only unpacked, Python links each when it is imported.
function unpackScipy(pyodide, wheel) {
  const extractDir = pyodide.runPython("__import__('site').getsitepackages()[0]");
  pyodide.unpackArchive(wheel, "wheel", { extractDir });
  pyodide.loadedPackages.scipy = "default channel";
}

async function load(options) {
  const here = (address) => new URL(address, import.meta.url).href;
  const own = await fetchJson(here("packages.json"), { cache: "no-cache" });
  const home = here(own.pyodide);
  const [{ loadPyodide }, lock] = await Promise.all([
    import(`${home}pyodide.mjs`),
    fetchJson(`${home}pyodide-lock.json`),
  ]);
  for (const [name, entry] of Object.entries(own.packages)) {
    const depends = entry.depends.filter((other) => other !== "scipy");
    lock.packages[name] = { ...entry, depends, file_name: here(entry.file_name) };
  }
  const [pyodide, scipy] = await Promise.all([
    loadPyodide({ ...options, indexURL: home, packageBaseUrl: home, lockFileContents: lock }),
    fetchWheel(home, lock.packages.scipy),
  ]);
  unpackScipy(pyodide, scipy);
  // Pyodide only logs a package that it could not load.
  const missing = options.packages.filter((name) => !pyodide.loadedPackages[name]);
  if (missing.length) throw new Error(`could not load ${missing.join(", ")}`);
  return pyodide;
}

export async function loadPyodide(options) {
  try {
    return await load(options);
  } catch (error) {
    new BroadcastChannel("menus-start-failed").postMessage(error.message);
    throw error;
  }
}
