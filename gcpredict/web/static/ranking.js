"use strict";
// The peaks of a file under their chromatogram. The page and the report that rank writes both use it.

// The answer, or else the software's top hit, which is then shown as no more than that.
function leadingHit(peak) {
  return peak.hits[peak.best ?? peak.top];
}

function byRunAndTime(peaks) {
  const runs = new Map(peaks.map((peak) => [peak.run, []]));
  peaks.forEach((peak) => runs.get(peak.run).push(peak));
  const hasTimes = peaks.some((peak) => peak.time !== null);
  const when = (peak) => (hasTimes ? peak.time : peak.ri) ?? Number.MAX_VALUE;
  runs.forEach((own) => own.sort((one, other) => when(one) - when(other)));
  return runs;
}

class RankingView {
  // `actions` are buttons to show beside the title. With `decisions`, the analyst can overrule an answer.
  constructor(data, drawingsOf, actions = [], decisions = null) {
    Object.assign(this, { data, drawingsOf, decisions, run: null, charted: null });
    this.runs = byRunAndTime(data.peaks);
    this.columns = this.usefulColumns();
    this.list = new LongTable(this, { items: [...this.runs.values()].flat(), columns: this.columns, filters: this.filters(), noun: "peak", pageSize: 30 });
    this.chart = new PeakChart(data.time_unit, (peak) => this.list.reveal(peak), (peak) => this.point(peak));
    this.chart.node.hidden = !data.peaks.some((peak) => peak.time !== null);
    this.list.table.addEventListener("mouseleave", () => this.point(null));
    this.plot = new ParityPlot((peak) => this.list.reveal(peak));
    if (this.runs.size > 1) this.list.search.before(this.runChooser());
    const hasIndices = data.peaks.some((peak) => peak.ri !== null);
    const about = [`${counted(data.counts.hits, "hit")} on ${data.phase}`, hasIndices ? INDEX_ORIGINS[data.ri_origin] : "no measured indices", data.scale !== "alkane" && `${data.scale} scale`];
    this.node = html("div", { class: "ranking" },
      subjectHeading(data.name || "Candidates", about, actions), warningList(data.warnings),
      this.list.tools, html("div", {}, this.chart.node, this.list.node), hasIndices && this.plot.node,
      noteList("What was read and assumed", data.notes));
    this.list.refresh();
  }

  // A column that the file has nothing for is left out.
  usefulColumns() {
    const { peaks, ri_origin: origin, time_unit: unit, area_heading: areaHeading } = this.data;
    // Some exports have only heights or per cents, so the file's own word is used where it fits.
    const areaTitle = areaHeading.length <= 12 ? areaHeading : /heig/i.test(areaHeading) ? "Height" : "Area";
    const answer = (peak) => peak.hits[peak.best];
    const number = (kind, title, key, text, direction) => ({ title, kind: `number ${kind}`, key, direction, cell: (peak) => numberCell(kind, title, text(peak)) });
    const index = (peak) => peak.ri !== null && [origin === "estimated" && "≈", fixed(peak.ri), peak.ri_margin && hint(`± ${fixed(peak.ri_margin)}`), hint(driftOf(peak))];
    const columns = [
      this.runs.size > 1 && { title: "Run", kind: "run", key: (peak) => runName(peak.run), cell: (peak) => html("td", { class: "run", title: peak.run }, breakableRun(peak.run)) },
      (this.data.has_own_numbers || peaks.some((peak) => peak.time === null)) && number("label", "Peak", (peak) => peak.peak || null, (peak) => peak.peak),
      number("time", unit ? `Time (${unit})` : "Time", (peak) => peak.time, (peak) => fixed(peak.time, unit === "s" ? 1 : 2)),
      number("index", origin === "estimated" ? "Est. index" : "Index", (peak) => peak.ri, index),
      number("area", areaTitle, (peak) => peak.area, (peak) => compact(peak.area), -1),
      { title: "", kind: "structure", cell: (peak) => structureCell(leadingHit(peak)?.ri_smiles) },
      { title: "Compound", kind: "name", isAlwaysShown: true, key: (peak) => answer(peak) && sortingName(nameOf(answer(peak))), cell: (peak) => this.nameCell(peak) },
      number("score", "Score", (peak) => leadingHit(peak)?.score, (peak) => leadingHit(peak)?.score, -1),
      { title: "Predicted", kind: "number predicted", isAlwaysShown: true, key: (peak) => leadingHit(peak)?.ri_pred, cell: (peak) => predictedCell(leadingHit(peak), peak) },
      { title: "Confidence", kind: "number confidence", direction: -1, key: (peak) => leadingHit(peak)?.confidence, cell: (peak) => confidenceCell(peak.finding === BACKGROUND ? null : leadingHit(peak)?.confidence, peak.best !== null) },
      { title: "Finding", kind: "finding", key: (peak) => Object.keys(FINDINGS).indexOf(peak.finding), cell: findingCell },
    ];
    return columns.filter((column) => column && (!column.key || column.isAlwaysShown || peaks.some((peak) => (column.key(peak) ?? null) !== null)));
  }

  filters() {
    const inRun = (peak) => this.run === null || peak.run === this.run;
    const usual = { label: () => "Peaks", test: (peak) => inRun(peak) && peak.finding !== BACKGROUND, searched: inRun };
    const byFinding = Object.keys(FINDINGS).map((finding) => ({ label: () => findingBadge(finding), test: (peak) => inRun(peak) && peak.finding === finding }));
    return [usual, ...byFinding];
  }

  runChooser() {
    const runs = [...this.runs.keys()];
    const change = (event) => {
      this.run = runs[event.target.selectedIndex - 1] ?? null;
      this.list.refresh();
    };
    return html("select", { "aria-label": "Run", change }, [`All ${runs.length} runs`, ...runs.map(runName)].map((name) => html("option", {}, name)));
  }

  words(peak) {
    const hits = [leadingHit(peak), peak.hits[peak.top]].filter(Boolean);
    return [...hits.flatMap((hit) => [hit.common_name, hit.name]), ...suggestedNames(peak), runName(peak.run), fixed(peak.time, 2), fixed(peak.ri)];
  }

  row(peak) {
    return html("tr", { class: peak.best === null ? "peak unanswered" : "peak" }, this.columns.map((column) => column.cell(peak)));
  }

  nameCell(peak) {
    const [answer, top] = [peak.hits[peak.best], peak.hits[peak.top]];
    return html("td", { class: "name" },
      answer && html("strong", { title: answer.name }, breakable(nameOf(answer))),
      !answer && top && html("span", { class: "block", title: top.name }, html("span", { class: "hint" }, "top hit "), breakable(nameOf(top))),
      !answer && !top && hint("The software gave no name"),
      answer && top && nameOf(answer) !== nameOf(top) && html("span", { class: "instead" }, "instead of ", breakable(nameOf(top))),
      hint(sentence(peak.decision ? withoutDecision(peak) : peak.note)), suggestionLine(peak),
      this.list.opener(peak, this.openerLabel(peak)));
  }

  openerLabel(peak) {
    if (peak === this.list.opened) return "Close";
    const listed = peak.hits.filter((hit) => !hit.typed).length;
    if (listed > 1) return this.decisions ? `See ${listed} hits and decide` : `See ${listed} hits`;
    return this.decisions ? "Decide" : "Details";
  }

  detail(peak) {
    if (!this.decisions) return hitTable(peak, this.drawingsOf);
    return this.decisions.panel(peak, this.drawingsOf, () => {
      this.list.redraw(peak);
      this.list.drawChips();
      this.chart.draw();
      this.plot.show(this.list.shown);
      return this.list.bodies.get(peak);
    });
  }

  whenShown(peaks) {
    this.chart.light(null);
    this.chartRun(this.run ?? peaks[0]?.run ?? this.charted);
    this.chart.singleOut(this.list.isNarrowed() ? new Set(this.list.shown) : null);
    this.plot.show(this.list.shown);
    drawStructures(this.list.table, this.drawingsOf);
  }

  chartRun(run) {
    if (run === this.charted) return;
    this.charted = run;
    this.chart.show(this.runs.get(run), this.runs.size > 1 && runName(run));
  }

  point(peak) {
    if (peak) this.chartRun(peak.run);
    this.chart.light(peak);
    this.list.bodies.forEach((body, own) => body.classList.toggle("pointed", own === peak));
  }
}

function breakableRun(run) {
  return runName(run).split(/(?<=_)/).flatMap((part) => [part, html("wbr")]);
}

function withoutDecision({ overruled, hits, top }) {
  return `without this decision: ${[null, top].includes(overruled.best) ? FINDINGS[overruled.finding].label.toLowerCase() : nameOf(hits[overruled.best])}`;
}

function findingCell(peak) {
  const verdict = peak.best !== null && shownVerdict(peak.hits[peak.best]);
  return html("td", { class: "finding" },
    findingBadge(peak.finding, toneOf(peak)),
    peak.decision && peak.finding !== CHOSEN && badge("analyst", "by the analyst", FINDINGS[CHOSEN].sign),
    verdict !== false && verdict !== "plausible" && verdictBadge(peak.hits[peak.best]));
}
