import base64
import os
import pkgutil
import shutil
import threading
from contextlib import contextmanager

import pytest

from gcpredict.resources import EXAMPLES


def upload(name, data):
    return {"name": name, "data": base64.b64encode(data).decode()}


EXAMPLE = {
    "file": upload("export.txt", (EXAMPLES / "export.txt").read_bytes()),
    "ladder": upload("alkanes.csv", (EXAMPLES / "alkanes.csv").read_bytes()),
    "phase": "HP-5MS",
}


class Held:
    """A workflow that reports progress until it is `released`, and then does its work."""

    def __init__(self, workflow):
        self.workflow = workflow
        self.started, self.released, self.cancelled = threading.Semaphore(0), threading.Event(), threading.Event()

    def __call__(self, *arguments, progress, **keywords):
        self.started.release()
        try:
            while not self.released.wait(0.02):
                progress(1, 10)
        except BaseException:
            self.cancelled.set()
            raise
        return self.workflow(*arguments, progress=progress, **keywords)


@pytest.fixture
def hold(monkeypatch):
    """Hold up a workflow of the server's, such as 'hits.rank_file'."""
    holding = []

    def held(name):
        holding.append(Held(pkgutil.resolve_name(f"gcpredict.web.{name}")))
        monkeypatch.setattr(f"gcpredict.web.{name}", holding[-1])
        return holding[-1]

    yield held
    for each in holding:
        each.released.set()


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


@pytest.fixture(scope="package")
def browser():
    with launched() as browser:
        yield browser


@pytest.fixture
def page(browser, address):
    """It must raise no error, break no policy, ask nothing of any other host, send no stray field and name no flag."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 800}), []
    page.set_default_timeout(60_000)
    page.on("pageerror", faults.append)
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    own = (address, "data:", "blob:", "file:")
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    page.goto(address)
    page.wait_for_selector("body[data-ready]")
    yield page
    shown = page.inner_text("body")
    page.close()
    assert not faults
    assert "was ignored" not in shown and " --" not in shown


def choose_file(page, content, name="hits.csv"):
    page.click("nav >> text=Check my hits")
    page.set_input_files("#hits-file", {"name": name, "mimeType": "text/plain", "buffer": content})


def check(page):
    page.wait_for_selector("#hits-preview:not([hidden])")
    page.fill("#hits-phase", "HP-5MS")
    page.click("text=Check hits")
    page.wait_for_selector(".peaks")


def column(page, selector):
    return page.locator(selector).all_inner_texts()


def example(page):
    page.click("nav >> text=Check my hits")
    page.click("#hits-form .example")
    page.wait_for_selector(".peaks img[src]")


def downloaded(page, label, folder):
    with page.expect_download() as download:
        page.click(f".downloads >> text={label}")
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path
