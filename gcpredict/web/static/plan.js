"use strict";
// The Plan a run view.

const EXAMPLE_MIXTURE = [
  "alpha-pinene", "myrcene", "p-cymene", "limonene", "1,8-cineole", "linalool", "camphor", "alpha-terpineol", "geraniol", "eugenol",
];

function startPlan() {
  const form = document.getElementById("plan-form");
  const run = taskRunner(form);
  const result = new ResultArea(form, document.getElementById("plan-result"));

  function simulate() {
    const values = formValues(form);
    run(values.optimise ? "Searching for a programme…" : "Simulating…", async (task) => {
      const inputs = result.inputs();
      result.clear();
      if (values.compounds.trim() && !values.phase.trim()) throw new FieldError("name the column", "phase");
      const answer = await ask("simulate", { ...values, compounds: values.compounds.split("\n") }, task);
      result.show(inputs, planResult(answer));
      result.bringIntoView();
      return "The chromatogram is ready.";
    });
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    simulate();
  });
  form.querySelector(".example").addEventListener("click", () => {
    form.reset();
    form.elements.compounds.value = EXAMPLE_MIXTURE.join("\n");
    form.elements.oven.value = "40 °C (3 min), 8 °C/min to 200 °C, held 5 min";
    form.elements.phase.value = "HP-5MS";
    simulate();
  });
}

function planResult(run) {
  const placed = run.peaks.filter((peak) => peak.time !== null);
  const crowded = placed.filter((peak) => peak.coelutes).length;
  const title = `${counted(placed.length, "peak")} on ${run.phase}, ${crowded ? `${crowded} likely to co-elute` : "none likely to co-elute"}`;
  const chart = chromatogramCard(run, placed);
  return [
    html("div", { class: "subject" }, html("h2", { tabindex: -1 }, title), html("span", { class: "hint" }, run.oven_in_words)),
    warningList(run.warnings),
    placed.length > 0 && chart.node,
    run.advice.length > 0 && adviceCard(run.advice),
    html("div", { class: "card flush scroll", tabindex: 0, role: "group", "aria-label": "The peaks" }, planTable(run, chart)),
    run.doubts.map((text) => html("p", { class: "hint" }, sentence(text))),
    noteList("What was assumed", run.notes),
  ];
}

// Each line is a label, a colon and the rest.
function adviceCard(lines) {
  const entries = lines.map((line) => line.split(/: (.*)/)).map(([label, text]) => [html("dt", {}, label), html("dd", {}, text)]);
  return html("div", { class: "card" }, html("h3", {}, "The programme that was found"), html("dl", { class: "advice" }, entries));
}

function chromatogramCard(run, placed) {
  const area = html("div", { class: "chart" });
  const margin = Math.max(0.06 * (placed.at(-1)?.time - placed[0]?.time), 8 * placed[0]?.width);
  const whole = [Math.max(0, placed[0]?.time - 2 * margin), placed.at(-1)?.time + margin];
  const state = { width: 0, span: whole, lit: null };
  const back = html("button", { type: "button", hidden: true, click: () => zoomTo(null) }, "Show the whole run");
  const draw = () => state.width && put(area, chromatogram(run, state.width, state.span, state.lit, zoomTo));

  function zoomTo(peak) {
    state.span = peak ? [peak.time - 6 * peak.width, peak.time + 6 * peak.width] : whole;
    back.hidden = !peak;
    draw();
    area.scrollIntoView({ block: "nearest" });
  }

  function light(peak) {
    state.lit = peak;
    draw();
  }

  whenWidthChanges(area, (width) => {
    state.width = width;
    draw();
  });
  const key = "◆ likely co-elution. The dashed line is the oven. Point at a row for its interval, and choose a name to zoom in.";
  return { node: html("figure", { class: "card" }, area, html("figcaption", { class: "actions" }, html("span", { class: "hint" }, key), back)), zoomTo, light };
}

function planTable(run, chart) {
  const titles = ["Compound", "Time (min)", "90 % interval", "Oven (°C)", "Index", "Resolution from next", "Separation"];
  const headings = titles.map((title, place) => html("th", { scope: "col", class: place > 0 && place < 6 && "number" }, title));
  const rows = run.peaks.map((peak) => {
    const isPlaced = peak.time !== null;
    const [on, off] = [() => chart.light(peak), () => chart.light(null)];
    const name = isPlaced ? html("button", { type: "button", class: "link", click: () => chart.zoomTo(peak) }, peak.name) : peak.name;
    const numbers = [fixed(peak.time, 2), isPlaced ? `${fixed(peak.earliest, 2)}–${fixed(peak.latest, 2)}` : "", fixed(peak.elution_temperature), fixed(peak.index), fixed(peak.resolution, 1)];
    return html("tr", { mouseenter: on, focusin: on, mouseleave: off },
      html("th", { scope: "row" }, name, peak.note && html("span", { class: "hint block" }, sentence(peak.note))),
      numbers.map((text, place) => html("td", { class: "number", "data-title": titles[place + 1] }, text)),
      html("td", {}, separationBadge(peak)));
  });
  return html("table", { class: "plan" }, html("thead", {}, html("tr", {}, headings)), html("tbody", {}, rows));
}

function separationBadge(peak) {
  if (peak.time === null) return badge("not checked", peak.elutes === false ? "does not elute" : "not placed");
  if (peak.coelutes) return html("span", { class: "badge rejected" }, html("span", { "aria-hidden": "true" }, "◆"), "co-elutes");
  return peak.order_uncertain ? badge("doubtful", "order unsure") : badge("good", "separated");
}
