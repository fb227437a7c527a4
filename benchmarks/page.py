"""How quickly the page answers, in Chromium. It needs the test extra, and chromium on the path.

python benchmarks/page.py
"""

import shutil
import subprocess
import sys
from pathlib import Path
from statistics import median

from molecules import named_hits
from playwright.sync_api import sync_playwright

NAMES = [
    "limonene",
    "linalool",
    "geraniol",
    "camphor",
    "vanillin",
    "eugenol",
    "caffeine",
    "atrazine",
    "naphthalene",
    "2-methylheptan-3-one",
]
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Each time ends once the frame with the result has been painted.
PAINTED = "await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));"
PREDICT = f"""async (name) => {{
    const form = document.getElementById("predict-form"), start = performance.now();
    const shown = new Promise((done) =>
        new MutationObserver(done).observe(document.getElementById("predict-result"), {{ childList: true }}));
    form.elements.compound.value = name;
    form.requestSubmit();
    await shown;
    {PAINTED}
    return document.querySelector(".sum") && performance.now() - start;
}}"""
SORT = f"""async (place) => {{
    const start = performance.now();
    document.querySelectorAll(".peaks thead button")[place].click();
    {PAINTED}
    return performance.now() - start;
}}"""


def report(what, times):
    print(f"{what:<44}median {median(times):4.0f} ms, longest {max(times):4.0f} ms")


def measure(page):
    page.wait_for_selector("body[data-ready]")
    for name in ("nonanal", "3-ethylheptan-2-ol"):
        page.evaluate(PREDICT, name)
    report("a new name, to its prediction on the screen", [page.evaluate(PREDICT, name) for name in NAMES])

    rows = "\n".join(",".join(map(str, row)) for row in named_hits(3000))
    export = {"name": "export.csv", "mimeType": "text/csv", "buffer": f"peak,rt,name,score\n{rows}".encode()}
    page.click("nav >> text=Check my hits")
    page.set_input_files("#hits-ladder", Path(__file__).parents[1] / "examples" / "alkanes.csv")
    page.set_input_files("#hits-file", export)
    page.wait_for_selector("#hits-preview:not([hidden])")
    page.fill("#hits-phase", "DB-5")
    page.click("text=Check hits")
    page.wait_for_selector("#hits-form progress[max]")
    page.click("nav >> text=Predict")
    report("the same, while 3,000 hits are checked", [page.evaluate(PREDICT, name) for name in NAMES[:5]])
    page.click("nav >> text=Check my hits")
    page.wait_for_selector(".peaks img[src]")
    report("sorting those hits", [page.evaluate(SORT, place) for place in [*range(7)] * 2])


if __name__ == "__main__":
    command = [sys.executable, "-m", "gcpredict", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE).new_page()
            page.set_default_timeout(120_000)
            page.goto(server.stdout.readline().strip())
            measure(page)
        finally:
            server.terminate()
