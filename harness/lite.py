"""JupyterLite in Chromium, for tests and benchmarks that use it as readers do."""

from typing import Any

from playwright.sync_api import Browser, BrowserContext, Page

# A start has taken three minutes on a busy machine.
PATIENCE_MS = 600_000

_HAS_KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
_EXECUTE = """async code => {
    const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    const future = kernel.requestExecute({ code, stop_on_error: false });
    let printed = "", error = "";
    future.onIOPub = ({ content }) => {
        if (content.name === "stdout") printed += content.text;
        if (content.ename) error = content.traceback.join("\\n");
    };
    await future.done;
    return [printed, error.replace(/\\x1b\\[[0-9;]*m/g, "")];
}"""


def offline_context(browser: Browser, site: str, **device: Any) -> BrowserContext:
    """Return a new visitor, who can reach nothing but the site's own server."""
    # That server is also the proxy for every other host, and refuses to act as one.
    server = "/".join(site.split("/")[:3])
    context = browser.new_context(
        proxy={"server": server, "bypass": "127.0.0.1"},
        **(device or {"viewport": {"width": 1300, "height": 1000}}),
    )
    context.set_default_timeout(PATIENCE_MS)
    return context


def wait_for_notebook(page: Page) -> None:
    """Wait until a notebook has a kernel, which may still be starting."""
    page.wait_for_function(f"Boolean({_HAS_KERNEL})")


def execute(page: Page, code: str) -> str:
    """Run code in the open notebook's kernel, and return what it printed."""
    printed, error = page.evaluate(_EXECUTE, code)
    if error:
        raise RuntimeError(f"This failed under Pyodide:\n\n{code}\n\n{error}")
    return str(printed)
