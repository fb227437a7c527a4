import os
import shutil
import threading
from contextlib import contextmanager

import pytest


@pytest.fixture(scope="package")
def address():
    """A server of the tests' own, on a free port of this computer."""
    pytest.importorskip("uvicorn")
    from gcpredict.web.server import listen, server_for

    with listen(0) as listener:
        server = server_for(listener)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        server.should_exit = True
        thread.join(10)


@contextmanager
def launched():
    """The Chromium that GCPREDICT_BROWSER names, or else the one on the path."""
    names = [os.environ.get("GCPREDICT_BROWSER", ""), "chromium", "chromium-browser", "google-chrome"]
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        if os.environ.get("GCPREDICT_BROWSER"):
            pytest.fail("GCPREDICT_BROWSER names no program")
        pytest.skip("the page's tests need Chromium, and none is on the path")
    api = pytest.importorskip("playwright.sync_api")
    offline = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=offline)
        yield browser
        browser.close()
