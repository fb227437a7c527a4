"use strict";
// The table of peaks with its plot. The page and the report that rank writes both use it.

const PEAKS_ON_A_PAGE = 50;
const FINDINGS = ["change", "all rejected", "not checked", "top hit stands", "not identified"];
const FINDING_LABELS = {
  "change": "Change suggested",
  "all rejected": "All hits rejected",
  "not checked": "Not checked",
  "top hit stands": "Top hit stands",
  "not identified": "Not identified",
};
const SIGNS = {
  "plausible": "✓", "doubtful": "?", "rejected": "✕",
  "top hit stands": "✓", "change": "⇄", "all rejected": "✕", "not checked": "–", "not identified": "–",
};
const ORIGINS = { given: "", calculated: "indices from the ladder", estimated: "indices estimated from the hits" };
const inNameOrder = new Intl.Collator("en", { numeric: true }).compare;

const GREEK = { alpha: "α", beta: "β", gamma: "γ", delta: "δ", epsilon: "ε", tau: "τ", psi: "ψ" };

// Libraries put synonyms after "$$", and spell α as ".alpha.".
function shortName(name) {
  const inGreek = (spelt, letter) => GREEK[letter.toLowerCase()];
  const first = (name.split("$$")[0].trim() || name).replace(new RegExp(`\\.(${Object.keys(GREEK).join("|")})\\.`, "gi"), inGreek);
  return first.length > 160 ? `${first.slice(0, 157)}…` : first;
}

function badge(kind, label) {
  return html("span", { class: `badge ${kind.replaceAll(" ", "-")}` }, html("span", { "aria-hidden": "true" }, SIGNS[kind]), label);
}

function verdictBadge(hit) {
  return hit.rank ? badge(hit.verdict, hit.verdict) : badge("not checked", "no verdict");
}

function leadingHit(peak) {
  return peak.hits[peak.best ?? peak.top];
}

const PEAK_COLUMNS = [
  { title: "Peak", key: (peak) => peak.place },
  { title: "Time", key: (peak) => peak.time, kind: "number" },
  { title: "Index", key: (peak) => peak.ri, kind: "number" },
  { title: "Structure" },
  { title: "Best match", key: (peak) => leadingHit(peak)?.name.replace(/^[^\p{L}]+/u, "") },
  { title: "Predicted", key: (peak) => leadingHit(peak)?.ri_pred, kind: "number" },
  { title: "Off by", key: (peak) => (leadingHit(peak)?.rank ? Math.abs(leadingHit(peak).difference) : null), kind: "number" },
  { title: "Finding", key: (peak) => FINDINGS.indexOf(peak.finding) },
];

class RankingView {
  // `drawingsOf` takes SMILES and promises their drawings. `actions` are buttons to show beside the title.
  constructor(data, drawingsOf, actions = []) {
    Object.assign(this, { data, drawingsOf, finding: null, run: null, column: 0, direction: 1, page: 0, chosen: null });
    this.opened = new Set();
    this.runs = [...new Set(data.peaks.map((peak) => peak.run))];
    data.peaks.forEach((peak, place) => (peak.place = place));
    this.plot = new ParityPlot((peak) => this.reveal(peak), (peak) => this.point(peak));
    this.filters = html("div", { class: "filters", role: "group", "aria-label": "Show only" });
    this.headings = PEAK_COLUMNS.map((column, place) => this.heading(column, place));
    this.table = html("table", { class: "peaks" });
    this.head = html("thead", {}, html("tr", {}, this.headings));
    this.pager = html("div", { class: "pager" });
    const about = [`${counted(data.counts.hits, "hit")} on ${data.phase}`, ORIGINS[data.ri_origin], data.scale !== "alkane" && `${data.scale} scale`];
    this.node = html("div", {},
      html("div", { class: "subject" },
        html("h2", { tabindex: -1 }, data.name || "Candidates"),
        html("span", { class: "hint" }, about.filter(Boolean).join(", ")),
        html("span", { class: "downloads" }, actions)),
      warningList(data.warnings), this.filters,
      html("div", { class: "ranking" }, html("div", { class: "card flush" }, this.table, this.pager), this.plot.node),
      noteList("What was read and assumed", data.notes));
    this.drawFilters();
    this.filter();
  }

  heading(column, place) {
    const sort = () => {
      this.direction = this.column === place ? -this.direction : 1;
      this.column = place;
      this.sort();
    };
    const content = column.key ? html("button", { type: "button", click: sort }, column.title) : column.title;
    return html("th", { scope: "col", class: column.key ? column.kind : "plain" }, content);
  }

  drawFilters() {
    const { counts } = this.data;
    const chips = [null, ...FINDINGS.filter((finding) => counts[finding])].map((finding) => {
      const choose = () => {
        this.finding = finding;
        chips.forEach((each) => each.setAttribute("aria-pressed", each === chip));
        this.filter();
      };
      const label = finding ? badge(finding, FINDING_LABELS[finding]) : "All peaks";
      const chip = html("button", { type: "button", class: "chip", "aria-pressed": String(!finding), click: choose },
        html("strong", {}, (finding ? counts[finding] : counts.peaks).toLocaleString("en")), label);
      return chip;
    });
    const chooseRun = (event) => {
      this.run = this.runs[event.target.selectedIndex - 1] ?? null;
      this.filter();
    };
    const runs = ["All runs", ...this.runs].map((run) => html("option", {}, run));
    put(this.filters, chips, this.runs.length > 1 && html("select", { "aria-label": "Run", change: chooseRun }, runs));
  }

  filter() {
    const isShown = (peak) => (!this.finding || peak.finding === this.finding) && (this.run === null || peak.run === this.run);
    this.shown = this.data.peaks.filter(isShown);
    this.plot.show(this.shown);
    this.sort();
  }

  sort() {
    const keys = new Map(this.shown.map((peak) => [peak, PEAK_COLUMNS[this.column].key(peak) ?? null]));
    this.shown.sort((one, other) => {
      const [a, b] = [keys.get(one), keys.get(other)];
      // Blanks go last either way.
      if (a === null || b === null) return (a === null) - (b === null) || one.place - other.place;
      return this.direction * (typeof a === "string" ? inNameOrder(a, b) : a - b) || one.place - other.place;
    });
    this.headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    this.headings[this.column].setAttribute("aria-sort", this.direction > 0 ? "ascending" : "descending");
    this.turnTo(0);
  }

  turnTo(page) {
    this.page = page;
    const first = page * PEAKS_ON_A_PAGE;
    this.bodies = new Map(this.shown.slice(first, first + PEAKS_ON_A_PAGE).map((peak) => [peak, this.peakBody(peak)]));
    // The heading stays in place, so that its button keeps the keyboard's focus.
    if (!this.head.isConnected) put(this.table, this.head);
    [...this.table.tBodies].forEach((body) => body.remove());
    this.table.append(...this.bodies.values());
    this.drawPager(first);
    this.drawStructures();
  }

  drawPager(first) {
    const last = Math.min(first + PEAKS_ON_A_PAGE, this.shown.length);
    const step = (by, label, isPossible) => {
      const turn = () => {
        this.turnTo(this.page + by);
        this.table.querySelector("tbody button")?.focus({ preventScroll: true });
        this.table.scrollIntoView();
      };
      return html("button", { type: "button", disabled: !isPossible, click: turn }, label);
    };
    put(this.pager, this.shown.length > PEAKS_ON_A_PAGE && [
      step(-1, "Previous", first > 0),
      html("span", { class: "hint" }, `Peaks ${first + 1} to ${last} of ${this.shown.length.toLocaleString("en")}`),
      step(1, "Next", last < this.shown.length),
    ]);
  }

  async drawStructures() {
    const waiting = [...this.table.querySelectorAll("img:not([src])")];
    const drawings = await this.drawingsOf(waiting.map((image) => image.dataset.smiles));
    for (const image of waiting) {
      const drawing = drawings.get(image.dataset.smiles);
      if (drawing) image.src = drawingAddress(drawing);
    }
  }

  peakBody(peak) {
    const pointing = { mouseenter: () => this.point(peak), focusin: () => this.point(peak), mouseleave: () => this.point(null) };
    const body = html("tbody", { class: peak === this.chosen && "chosen", ...pointing });
    const toggle = () => {
      if (!this.opened.delete(peak)) this.opened.add(peak);
      draw();
      body.querySelector("button").focus();
      this.drawStructures();
    };
    const draw = () => put(body, this.peakRow(peak, toggle), this.opened.has(peak) && peak.hits.map((hit, place) => hitRow(hit, place === peak.top)));
    return draw();
  }

  peakRow(peak, toggle) {
    const [hit, top] = [leadingHit(peak), peak.hits[peak.top]];
    const run = this.runs.length > 1 && html("span", { class: "hint block" }, peak.run.split(/[\\/]/).filter(Boolean).pop() ?? "");
    const margin = peak.ri_margin && html("span", { class: "hint block" }, `± ${fixed(peak.ri_margin)}`);
    const isOpen = this.opened.has(peak);
    const more = html("button", { type: "button", class: "more", "aria-expanded": String(isOpen), click: toggle },
      isOpen ? "Hide hits" : peak.hits.length > 1 ? `All ${peak.hits.length} hits` : "Details");
    return html("tr", { class: "peak" },
      html("th", { scope: "row", class: "label" }, peak.peak || peak.place + 1, run),
      html("td", { class: "number time", "data-unit": this.data.time_unit }, fixed(peak.time, this.data.time_unit === "s" ? 1 : 2)),
      html("td", { class: "number index" }, fixed(peak.ri), margin),
      structureCell(hit),
      html("td", { class: "name" },
        hit && html("strong", { title: hit.name }, shortName(hit.name)),
        hit && hit !== top && html("span", { class: "instead" }, "instead of ", html("s", {}, shortName(top.name))),
        peak.note && html("span", { class: "hint block" }, sentence(peak.note)),
        hit && more),
      predictionCells(hit),
      html("td", { class: "finding" },
        badge(peak.finding, FINDING_LABELS[peak.finding]),
        hit?.verdict === "doubtful" && badge("doubtful", "doubtful"),
        top?.bleed && badge("doubtful", "likely bleed")));
  }

  point(peak) {
    this.plot.light(peak ?? this.chosen);
    this.bodies.forEach((body, own) => body.classList.toggle("pointed", own === peak));
  }

  reveal(peak) {
    this.chosen = peak;
    this.opened.add(peak);
    this.turnTo(Math.floor(this.shown.indexOf(peak) / PEAKS_ON_A_PAGE));
    this.bodies.get(peak).querySelector("button").focus({ preventScroll: true });
    this.bodies.get(peak).scrollIntoView({ block: "nearest" });
  }
}

function structureCell(hit) {
  const image = hit?.ri_smiles && html("img", { "data-smiles": hit.ri_smiles, alt: "", title: hit.ri_smiles, width: 110, height: 65 });
  return html("td", { class: "structure" }, image);
}

function predictionCells(hit) {
  const isMeasured = hit?.ri_model === "measured";
  const range = hit?.ri_model && html("span", { class: "hint block" }, isMeasured ? "measured" : `${fixed(hit.ri_low)}–${fixed(hit.ri_high)}`);
  return [
    html("td", { class: "number predicted" }, fixed(hit?.ri_pred), range),
    html("td", { class: "number off" }, signed(hit?.difference)),
  ];
}

function hitRow(hit, isTop) {
  const facts = [isTop && "the software's top hit", hit.score !== null && `match ${hit.score}`, hit.ri_source && `structure from ${hit.ri_source}`];
  return html("tr", { class: "hit" },
    html("td", { colspan: 3, class: "gap" }),
    structureCell(hit),
    html("td", { class: "name" },
      html("span", { title: hit.name }, shortName(hit.name)),
      html("span", { class: "hint block" }, sentence(facts.filter(Boolean).join("; "))),
      hit.rank_note && html("span", { class: "hint block" }, sentence(hit.rank_note))),
    predictionCells(hit),
    html("td", { class: "finding" }, verdictBadge(hit)));
}
