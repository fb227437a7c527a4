"""How quickly the page answers, in Chromium. It needs the test extra, and chromium on the path.

    python benchmarks/page.py [EXPORT...]

The exports are one study on DB-5, such as an AMDIS report of many runs; without any, examples/study is used.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import NamedTuple

from molecules import named_hits
from playwright.sync_api import sync_playwright

EXAMPLES = Path(__file__).parents[1] / "examples"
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
SEARCHES = ["n", "no", "non", "nonanal", "", "pinene", "11", "acid", "ol", ""]
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Each time ends once the frame with the result has been painted.
HELPERS = """() => {
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const changed = (node) => new Promise((done) => new MutationObserver(done).observe(node, { childList: true }));
    const find = (selector) => document.querySelector(selector);
    const timed = async (act, watched) => {
        await painted();
        const start = performance.now(), shown = watched && changed(find(watched));
        act();
        await shown;
        await painted();
        return performance.now() - start;
    };
    window.timing = {
        predict: (name) => timed(() => {
            find("#compound").value = name;
            find("#predict-form").requestSubmit();
        }, "#predict-result"),
        click: (selector) => timed(() => find(selector).click()),
        search: (text) => timed(() => {
            find("[type=search]").value = text;
            find("[type=search]").dispatchEvent(new Event("input"));
        }),
        judge: (name) => timed(() => {
            find(".decide input").value = name;
            find(".decide form").requestSubmit();
        }, "tbody.opened"),
        // The study has its result when it says that 100 per cent is done.
        study: async () => {
            const [usual, shown] = [ask, changed(find("#hits-result"))];
            let ready, whole;
            const progress = ({ done }) => done === 100 && (ready ??= performance.now());
            ask = (route, values, task, show) => (whole = usual(route, values, { ...task, progress }, (heatMap) => {
                const text = JSON.stringify(heatMap);
                timing.redraw = () => timed(() => show(JSON.parse(text)));
                show(heatMap);
            }));
            find("#hits-form").requestSubmit();
            await shown;
            await painted();
            const heatMap = performance.now() - ready;
            await whole;
            ask = usual;
            return { heatMap, hits: performance.now() - ready };
        },
    };
}"""


class Timing(NamedTuple):
    """In milliseconds. `cpu` is the page's own, which other programs on the computer hardly change."""

    elapsed: float
    cpu: float


def timed(page, action, values):
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def cpu():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(1000 * each["value"] for each in metrics if each["name"] == "TaskDuration")

    timings = []
    for value in values:
        before = cpu()
        elapsed = page.evaluate(f"(value) => timing.{action}(value)", value)
        timings.append(Timing(elapsed, cpu() - before))
    session.detach()
    return timings


def spread(times):
    return f"median {median(times):5.0f} ms, longest {max(times):5.0f}"


def report(what, timings):
    elapsed, cpu = zip(*timings, strict=True)
    print(f"{what:<48}{spread(elapsed)}; the page's CPU: {spread(cpu)}")


def choose(page, files):
    page.click("nav >> text=Check my hits")
    page.set_input_files("#hits-file", files)
    page.wait_for_selector("#hits-form:not([aria-busy]) #hits-preview:not([hidden])")
    page.fill("#hits-phase", "DB-5")


def measure_predictions(page):
    timed(page, "predict", ["nonanal", "3-ethylheptan-2-ol"])
    report("a new name, to its prediction on the screen", timed(page, "predict", NAMES))
    rows = "\n".join(",".join(map(str, row)) for row in named_hits(3000))
    page.set_input_files("#hits-ladder", EXAMPLES / "alkanes.csv")
    choose(page, {"name": "export.csv", "mimeType": "text/csv", "buffer": f"peak,rt,name,score\n{rows}".encode()})
    page.click("text=Check hits")
    page.wait_for_selector("#hits-form progress[max]")
    page.click("nav >> text=Predict")
    report("the same, while 3,000 hits are checked", timed(page, "predict", NAMES[:5]))
    page.click("nav >> text=Check my hits")
    page.wait_for_selector(".peaks img[src]")
    page.set_input_files("#hits-ladder", [])


def measure_study(page, files):
    choose(page, files)
    if len(files) == 1:
        page.check("[name=study]")
    times = [page.evaluate("() => timing.study()") for _ in range(2)]
    print(" ".join(page.inner_text("#hits-result .subject").splitlines()[:2]))
    for part, what in {"heatMap": "the heat map on the screen", "hits": "every cell's hits"}.items():
        print(f"{f'from its result to {what}':<48}{spread([each[part] for each in times])}")
    report("a search", timed(page, "search", SEARCHES))
    report("opening a cell", timed(page, "click", [f"tbody:nth-of-type({n}) [data-level]" for n in range(1, 6)]))
    report("reading and drawing the heat map alone", timed(page, "redraw", range(3)))


def measure_peaks(page, file):
    choose(page, [file])
    if page.is_visible("[name=study]"):
        page.uncheck("[name=study]")
    page.click("text=Check hits")
    page.wait_for_selector(".peaks img[src]")
    print(" ".join(page.inner_text("#hits-result .subject").splitlines()[:2]))
    report("a search", timed(page, "search", SEARCHES))
    report("sorting", timed(page, "click", [f"thead .{kind} button" for kind in ("name", "confidence", "time") * 2]))
    page.locator(".peak:not(.unanswered) .opener").first.click()
    report("a decision", timed(page, "click", [".hit .action button", ".decide > button", ".undo"] * 4))
    report("a typed name, to its verdict", timed(page, "judge", NAMES))


if __name__ == "__main__":
    exports = sys.argv[1:] or sorted((EXAMPLES / "study").glob("*_*.csv"))
    command = [sys.executable, "-m", "gcpredict", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE).new_page()
            page.set_default_timeout(300_000)
            page.goto(server.stdout.readline().strip())
            page.wait_for_selector("body[data-ready]")
            page.evaluate(HELPERS)
            measure_predictions(page)
            measure_study(page, exports)
            measure_peaks(page, exports[0])
        finally:
            server.terminate()
