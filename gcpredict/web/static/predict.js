"use strict";
// The Predict view.

function startPredict() {
  const form = document.getElementById("predict-form");
  const result = new ResultArea(form, document.getElementById("predict-result"));
  const run = taskRunner(form);
  let phase = "DB-5";

  function predict() {
    run("Predicting…", async (task) => {
      try {
        const inputs = result.inputs();
        const answer = await ask("predict", formValues(form), task);
        show(inputs, answer);
        return answer.predictions.map((each) => `${each.phase} ${fixed(each.ri)}`).join(", ");
      } catch (error) {
        // An old answer under a new name would be taken for the new one's.
        if (!task.signal.aborted) result.clear();
        throw error;
      }
    });
  }

  function show(inputs, answer) {
    const detail = html("div");
    const choose = (name) => {
      const made = answer.predictions.find((each) => each.phase === name) ?? answer.predictions[0];
      const versus = answer.versus.find((each) => each.phase === made.phase);
      phase = made.phase;
      put(detail, versus && differenceCard(versus), sumCard(made));
    };
    result.show(inputs, subjectLine(answer.predictions[0]), phaseTiles(answer, phase, choose), detail);
    choose(phase);
  }

  for (const box of form.querySelectorAll("textarea")) {
    box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      form.requestSubmit();
    });
    box.addEventListener("input", () => (box.rows = Math.min(6, box.value.split("\n").length)));
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    predict();
  });
  form.querySelector(".example").addEventListener("click", () => {
    form.reset();
    form.elements.compound.value = "linalool";
    predict();
  });
}

function titleOf(input, smiles) {
  return !input || input.includes("\n") ? smiles : input;
}

function subjectLine(made) {
  const title = titleOf(made.input, made.smiles);
  const structure = made.smiles && made.smiles !== title && html("code", {}, made.smiles);
  const source = made.source && html("span", { class: "hint" }, `from ${made.source}`);
  return html("div", { class: "subject" }, html("h2", {}, title), structure, source);
}

function conditionsOf(made) {
  const oven = made.temperature_c === null ? "programmed" : `isothermal, ${made.temperature_c} °C`;
  return made.scale === "alkane" ? oven : `${oven}, ${made.scale} scale`;
}

function intervalOf(low, high, format = fixed) {
  return low === high ? "exact" : `${format(low)} to ${format(high)}`;
}

function phaseTiles(answer, chosen, choose) {
  const tiles = answer.predictions.map((made) =>
    html("label", { class: "tile" },
      html("input", { type: "radio", name: "shown-phase", class: "unseen", checked: made.phase === chosen, change: () => choose(made.phase) }),
      html("span", { class: "tile-name" }, made.phase, made.warnings.length > 0 && html("span", { class: "flag", title: "has a warning" }, " ⚠")),
      html("span", { class: "tile-value" }, fixed(made.ri)),
      html("span", { class: "tile-range" }, intervalOf(made.low, made.high)),
      html("span", { class: "hint" }, conditionsOf(made))));
  const legend = html("legend", { class: "hint" }, "Index and 90 % interval on each phase. Choose one to see its sum.");
  return html("fieldset", { class: "tiles" }, legend, html("div", {}, tiles));
}

// A drawing, and a function that rings some of its atoms.
function molecule(picture, name) {
  if (!picture) return { node: null, light: () => {} };
  const rings = svg("g", { class: "lit" });
  const size = { width: picture.width, height: picture.height };
  const node = svg("svg", { class: "molecule", viewBox: `0 0 ${size.width} ${size.height}`, role: "img", "aria-label": `The structure of ${name}` },
    svg("image", { href: drawingAddress(picture.svg), ...size }), rings);
  const light = (atoms) => {
    const centres = atoms.map((atom) => picture.atoms[atom]).filter(Boolean);
    put(rings, centres.map(([cx, cy]) => svg("circle", { cx, cy, r: 20 })));
  };
  return { node, light };
}

function sumTable(lines, total, point) {
  const largest = Math.max(60, ...lines.filter((line) => !line.is_base).map((line) => Math.abs(line.value)));
  const rows = lines.map((line) => {
    const length = (48 * Math.abs(line.value)) / largest;
    const bar = !line.is_base && svg("svg", { viewBox: "0 0 100 10", preserveAspectRatio: "none", "aria-hidden": "true" },
      svg("rect", { x: line.value < 0 ? 50 - length : 50, width: length, height: 10, class: line.value < 0 ? "lowers" : "raises" }),
      svg("rect", { x: 49.7, width: 0.6, height: 10, class: "zero" }));
    const [on, off] = [() => point(line), () => point(null)];
    return html("tr", { tabindex: 0, mouseenter: on, focus: on, mouseleave: off, blur: off },
      html("th", { scope: "row" }, line.label, line.detail && html("span", { class: "hint" }, ` ${line.detail}`)),
      html("td", { class: "bar" }, bar),
      html("td", { class: "number" }, line.is_base ? fixed(line.value) : signed(line.value)));
  });
  const last = html("tr", {}, html("th", { scope: "row", colspan: 2 }, total.label), html("td", { class: "number" }, total.value));
  return html("table", { class: "sum" }, html("tbody", {}, rows), html("tfoot", {}, last));
}

function sumCard(made) {
  const drawing = molecule(made.picture, titleOf(made.input, made.smiles));
  const key = html("p", { class: "key" },
    html("span", { class: "swatch raises" }), "raises the index ", html("span", { class: "swatch lowers" }), "lowers it");
  const total = { label: `Index on ${made.phase}`, value: fixed(made.ri) };
  return html("div", { class: "card" },
    html("div", { class: "halves" },
      drawing.node && html("figure", {}, drawing.node, key),
      html("div", {},
        html("h3", {}, `The sum on ${made.phase}`),
        sumTable(made.lines, total, (line) => drawing.light(line?.atoms ?? [])),
        html("p", { class: "hint" }, `90 % interval: ${intervalOf(made.low, made.high)}. Model: ${made.model}. Point at a line to see its atoms.`))),
    warningList(made.warnings));
}

function differenceCard(versus) {
  const names = [titleOf(versus.input, versus.smiles), titleOf(versus.versus, versus.versus_smiles)];
  const drawings = versus.pictures.map((picture, place) => molecule(picture, names[place]));
  const captions = [`${names[0]}, ${fixed(versus.ri)}`, `${names[1]}, ${fixed(versus.versus_ri)}`];
  const point = (line) => {
    drawings[0].light(line?.atoms ?? []);
    drawings[1].light(line?.versus_atoms ?? []);
  };
  const isClear = versus.difference_low > 0 || versus.difference_high < 0;
  const order = isClear ? `So ${names[0]} elutes ${versus.difference > 0 ? "later" : "earlier"}.` : "The order of elution is not certain.";
  return html("div", { class: "card", id: "difference" },
    html("div", { class: "halves" },
      html("div", { class: "pair" }, drawings.map((each, place) => html("figure", {}, each.node, html("figcaption", {}, captions[place])))),
      html("div", {},
        html("h3", {}, `The difference from ${names[1]} on ${versus.phase}`),
        sumTable(versus.lines, { label: "Difference", value: signed(versus.difference) }, point),
        html("p", { class: "hint" }, `90 % interval: ${intervalOf(versus.difference_low, versus.difference_high, signed)}. ${order}`))),
    warningList(versus.warnings.filter((text) => text.startsWith("the reference"))));
}
