from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=60_000)


@pytest.fixture
def visit(browser):
    """Open a page, and fail on any script error, missing file or outside request.

    ``before`` is given the page before it loads.
    """

    @contextmanager
    def opened(base, address="book/intro.html", before=None, **options):
        problems = []

        def stay_inside(route):
            problems.append(f"outside request: {route.request.url}")
            route.abort()

        with browser.new_context(**options) as context:
            context.set_default_timeout(120_000)
            context.route(lambda url: not url.startswith(base), stay_inside)
            page = context.new_page()
            page.on("pageerror", lambda error: problems.append(str(error)))
            page.on("console", lambda m: m.type == "error" and problems.append(m.text))
            if before:
                before(page)
            page.goto(f"{base}/{address}")
            yield page
        assert problems == []

    return opened
