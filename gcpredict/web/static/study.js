"use strict";
// A study as a heat map of compounds by runs. A cell opens its peak's hits.

const SHADES = 7;
const MOST_RUNS_WITH_NUMBERS = 14;
// In pixels: a narrower column has no room for its run's name, or for a whole number.
const [NARROWEST_NAMED, NARROWEST_NUMBERED, LETTER_WIDTH] = [11, 38, 7.6];

// What a cell's colour can stand for. `level` runs from 0 to 1, and `ends` label those two.
function shadings({ rows, amount }) {
  const inSamples = rows.filter((row) => !row.background);
  const largest = (inSamples.length ? inSamples : rows).reduce((most, row) => Math.max(most, row.largest), 0);
  const decades = (value, top, count) => 1 + Math.log10(value / top) / count;
  return [
    { label: amount, level: (cell) => decades(cell.area, largest, 4), text: (cell) => compact(cell.area), ends: [compact(largest / 1e4), compact(largest)] },
    { label: "per cent of the run", level: (cell) => decades(cell.percent, 30, 3), text: (cell) => share(cell.percent), ends: ["0.03 %", "30 %"] },
    { label: `${amount} within the row`, level: (cell, row) => cell.area / row.largest, text: (cell) => compact(cell.area), ends: ["none", "the row’s largest"] },
  ];
}

function share(percent) {
  return percent === null ? "" : percent < 0.01 ? "<0.01" : fixed(percent, percent < 1 ? 2 : 1);
}

class StudyView {
  constructor(data, drawingsOf, actions = []) {
    Object.assign(this, { data, drawingsOf, chosenRuns: new Map(), indexSign: data.ri_origin.includes("estimated") ? "≈" : "" });
    const { runs, rows, counts } = data;
    for (const row of rows) {
      row.largest = row.cells.reduce((most, cell) => Math.max(most, cell?.area ?? 0), 0);
      const percents = row.cells.filter((cell, run) => cell && cell.percent !== null && !runs[run].is_blank).map((cell) => cell.percent);
      row.mean = percents.length ? percents.reduce((sum, percent) => sum + percent) / (runs.length - counts.blanks) : null;
    }
    // Places in `runs`, as the columns stand: group by group, and the blanks last.
    this.order = [...runs.keys()].sort((a, b) => runs[a].is_blank - runs[b].is_blank || inNameOrder(runs[a].group, runs[b].group) || inNameOrder(runs[a].name, runs[b].name));
    const startsBy = (field) => this.order.filter((run, at) => at > 0 && runs[run][field] !== runs[this.order[at - 1]][field]);
    this.groupStarts = new Set([...startsBy("is_blank"), ...(startsBy("group").length > runs.length / 2 ? [] : startsBy("group"))]);
    this.shadings = shadings(data);
    this.shading = this.shadings[0];
    this.columns = this.allColumns();
    const hasManyRuns = runs.length > 30;
    this.list = new LongTable(this, { items: rows, columns: this.columns, filters: this.filters(), noun: "compound", pageSize: hasManyRuns ? 30 : 50 });
    this.list.table.classList.toggle("many", hasManyRuns);
    this.list.table.classList.toggle("few", runs.length < 5);
    const names = this.runNames();
    put(this.list.headings.at(-1), names);
    const longest = Math.max(...runs.map((run) => run.name.length));
    whenWidthChanges(names, (width) => {
      this.list.table.classList.toggle("crowded", width / runs.length < NARROWEST_NAMED);
      this.list.table.classList.toggle("tight", width / runs.length < NARROWEST_NUMBERED);
      this.list.table.classList.toggle("roomy", width / runs.length > LETTER_WIDTH * longest);
    });
    this.scale = html("span");
    const about = [`${counted(counts.peaks, "peak")} on ${data.phase}`, counts.blanks ? counted(counts.blanks, "blank") : "no blank", INDEX_ORIGINS[data.ri_origin]];
    this.node = html("div", { class: "study" },
      subjectHeading(`A study of ${counted(runs.length, "run")}`, about, actions), warningList([...data.failed, ...data.warnings]),
      this.list.tools, this.key(), this.list.node, noteList("What was read and assumed", data.notes));
    // In order of index, the first screen would be the solvent front's stray peaks.
    const title = rows.some((row) => row.mean) ? "Mean %" : "Runs";
    this.list.sortBy(this.columns.find((column) => column.title === title));
  }

  allColumns() {
    const sign = this.indexSign;
    return [
      { title: sign ? "Est. index" : "Index", kind: "number index", key: (row) => row.ri, cell: (row) => numberCell("index", "Index", row.ri !== null && sign + fixed(row.ri)) },
      { title: "Compound", kind: "name", key: (row) => (row.is_identified ? sortingName(row.name) : null), cell: (row) => this.nameCell(row) },
      { title: "Confidence", kind: "number confidence", direction: -1, key: (row) => row.confidence, cell: (row) => confidenceCell(row.is_identified ? row.confidence : null) },
      { title: "Runs", kind: "number found", direction: -1, key: (row) => row.runs, cell: (row) => numberCell("found", "Runs", row.runs) },
      { title: "Mean %", kind: "number mean", direction: -1, key: (row) => row.mean, cell: (row) => numberCell("mean", "Mean %", share(row.mean)) },
      { title: "", kind: "heat", cell: (row) => html("td", { class: "heat" }, this.strip(row)) },
    ];
  }

  filters() {
    return [
      { label: () => "Compounds", test: (row) => !row.background, searched: () => true },
      { label: () => badge("good", "Identified"), test: (row) => !row.background && row.is_identified },
      { label: () => findingBadge(UNKNOWN), test: (row) => !row.background && !row.is_identified },
      { label: () => findingBadge(BACKGROUND), test: (row) => Boolean(row.background) },
    ];
  }

  key() {
    const change = (event) => {
      this.shading = this.shadings[event.target.selectedIndex];
      this.list.turnTo(this.list.page);
    };
    const chooser = html("select", { change }, this.shadings.map(({ label }) => html("option", {}, label)));
    return html("div", { class: "key shades" }, html("label", {}, "Colour by", chooser), this.scale);
  }

  runNames() {
    const names = this.order.map((place) => {
      const { name, is_blank: isBlank } = this.data.runs[place];
      const classes = [this.groupStarts.has(place) && "first", isBlank && "blank"].filter(Boolean).join(" ");
      return html("span", { class: classes, title: isBlank ? `${name}, a blank` : name }, html("span", {}, name));
    });
    return html("div", {}, html("div", { class: "strip run-names" }, names), hint("A column for each run, with any blanks last"));
  }

  words(row) {
    return [row.name, row.cas, row.formula, row.chemical_class, row.note, fixed(row.ri)];
  }

  row(row) {
    return html("tr", { class: row.is_identified ? "compound" : "compound unanswered" }, this.columns.map((column) => column.cell(row)));
  }

  nameCell(row) {
    const remark = row.background ? `background: ${row.background}` : row.is_identified ? "" : row.note;
    return html("td", { class: "name" }, this.list.opener(row, breakable(shortName(row.name))), hint(sentence(remark)));
  }

  // A page has thousands of cells, so they share their row's listeners.
  strip(row) {
    const spans = this.order.map((place) => this.cellSpan(row, place));
    const runAt = (event) => this.order[spans.indexOf(event.target)];
    const mouseover = (event) => {
      const [run, cell] = [this.data.runs[runAt(event)], row.cells[runAt(event)]];
      if (run) event.target.title = `${run.name}: ${cell ? amountOf(cell, this.data.amount) : "not found"}`;
    };
    const click = (event) => {
      if (!row.cells[runAt(event)]) return;
      this.chosenRuns.set(row, runAt(event));
      this.list.open(row);
    };
    return html("div", { class: "strip cells", mouseover, click }, spans);
  }

  cellSpan(row, place) {
    const [span, cell] = [document.createElement("span"), row.cells[place]];
    if (this.groupStarts.has(place)) span.className = "first";
    if (!cell) return span;
    const level = Math.floor(SHADES * this.shading.level(cell, row));
    span.dataset.level = this.shading.text(cell) ? Math.min(Math.max(level || 0, 0), SHADES - 1) : "unmeasured";
    if (this.order.length <= MOST_RUNS_WITH_NUMBERS) span.textContent = this.shading.text(cell);
    if (row === this.list.opened && place === this.chosenRun(row)) span.classList.add("chosen");
    return span;
  }

  // Until a cell is chosen, the row's largest.
  chosenRun(row) {
    return this.chosenRuns.get(row) ?? row.cells.findIndex((cell) => cell && (cell.area ?? 0) === row.largest);
  }

  // The page gets the heat map first, and each cell's hits a moment later.
  takeHits({ peaks, compounds }) {
    Object.assign(this.data, { peaks, compounds });
    this.list.redraw(this.list.opened);
  }

  detail(row) {
    const about = aboutCompound(row, this.indexSign);
    if (!this.data.peaks) return [about, hint("Each run’s own hits have not come yet.")];
    const place = this.chosenRun(row);
    const [cell, listed] = [row.cells[place], this.data.peaks[place][this.data.rows.indexOf(row)]];
    const peak = { ...listed, hits: listed.hits.map((hit) => ({ ...this.data.compounds[hit.compound], ...hit })) };
    const facts = [
      peak.time !== null && `at ${fixed(peak.time, 2)}`, cell.ri !== null && `index ${this.indexSign}${fixed(cell.ri)}`, driftOf(peak), amountOf(cell, this.data.amount),
      cell.duplicates > 0 && `listed ${cell.duplicates + 1} times`,
    ];
    const inRun = html("div", { class: "in-run" }, this.runChooser(row, place), facts.filter(Boolean).join(", "),
      html("span", { class: "status" }, "In this run alone:", findingBadge(peak.finding, toneOf(peak))), hint(sentence(peak.note)), suggestionLine(peak));
    return [about, inRun, hitTable(peak, this.drawingsOf)];
  }

  // The way to a cell for a keyboard, or for a finger on a narrow screen.
  runChooser(row, chosen) {
    const change = (event) => {
      this.chosenRuns.set(row, Number(event.target.value));
      this.list.redraw(row);
      this.list.bodies.get(row).querySelector("select").focus();
    };
    const places = this.order.filter((place) => row.cells[place]);
    return html("select", { "aria-label": "Run", change }, places.map((place) => html("option", { value: place, selected: place === chosen }, this.data.runs[place].name)));
  }

  whenShown() {
    const [least, most] = this.shading.ends.map((text) => html("span", { class: "end" }, text));
    put(this.scale, least, Array.from({ length: SHADES }, (_, level) => html("span", { class: "swatch", "data-level": level })), most);
    drawStructures(this.list.table, this.drawingsOf);
  }
}

function amountOf(cell, amount) {
  if (cell.area === null) return "found, without an area";
  return `${amount} ${compact(cell.area)}${cell.percent === null ? "" : ` (${share(cell.percent)} % of the run)`}`;
}

function aboutCompound(row, indexSign) {
  const indices = [row.ri !== null && `index ${indexSign}${fixed(row.ri)}`, row.ri_spread && `spread ${fixed(row.ri_spread, 1)}`, row.ri_pred !== null && `predicted ${fixed(row.ri_pred)}`];
  const facts = [row.formula, row.cas && `CAS ${row.cas}`, row.chemical_class, ...indices].filter(Boolean).join(", ");
  const remarks = [row.background && `background: ${row.background}`, row.note].filter(Boolean);
  return html("div", { class: "about" }, row.smiles && structureImage(row.smiles),
    html("div", {}, html("p", {}, facts), remarks.map((text) => html("p", { class: "hint" }, sentence(text)))));
}
