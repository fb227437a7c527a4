"use strict";
// Measured against predicted, with a shape for each verdict.

const VERDICT_SHAPES = {
  plausible: "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
  doubtful: "M0-5.5L5.5 4H-5.5Z",
  vague: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  rejected: "M-4.5-4.5l9 9M4.5-4.5l-9 9",
};

function verdictMark(verdict, attributes = {}) {
  return svg("path", { d: VERDICT_SHAPES[verdict], class: `mark ${verdict}`, ...attributes });
}

// The hits that stand for a peak: the software's top hit, and the suggested one if that is another.
function plottedHits(peak) {
  return [...new Set([peak.top, peak.best])].map((place) => peak.hits[place]).filter((hit) => hit?.rank);
}

class ParityPlot {
  constructor(onChoose) {
    this.area = html("div", { class: "chart" });
    const key = Object.keys(VERDICT_SHAPES).map((verdict) =>
      html("span", {}, svg("svg", { viewBox: "-7 -7 14 14", width: 14, height: 14, "aria-hidden": "true" }, verdictMark(verdict)), VERDICT_LABELS[verdict]));
    this.caption = html("p", { class: "hint pointed" });
    this.node = html("details", { class: "parity" }, html("summary", {}, "Measured against predicted"),
      html("figure", { class: "card" }, this.area, html("p", { class: "key" }, key), this.caption));
    this.node.addEventListener("toggle", () => this.show(this.peaks));
    this.peaks = [];
    this.onChoose = onChoose;
    whenWidthChanges(this.area, (width) => {
      this.width = width;
      this.draw();
    });
  }

  show(peaks) {
    this.peaks = peaks.filter((peak) => plottedHits(peak).length);
    if (this.width && this.node.open) this.draw();
  }

  draw() {
    const [width, height, left, bottom] = [this.width, Math.min(this.width, 480), 54, 42];
    const values = this.peaks.flatMap((peak) => [peak.ri, ...plottedHits(peak).map((hit) => hit.ri_pred)]);
    this.ring = svg("g", { class: "lit" });
    if (!values.length) return put(this.area, html("p", { class: "hint" }, "No checked hit to plot."));
    const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    const margin = Math.max(0.06 * (most - least), 0.02 * most);
    const [from, to] = [least - margin, most + margin];
    const x = (this.x = linearScale(from, to, left, width - 10));
    const y = (this.y = linearScale(from, to, height - bottom, 8));
    const ticks = roundTicks(from, to, 5).map((tick) => [
      svg("path", { d: `M${x(tick)} 8V${height - bottom}M${left} ${y(tick)}H${width - 10}`, class: "grid" }),
      svg("text", { x: x(tick), y: height - bottom + 16, "text-anchor": "middle" }, tickLabel(tick)),
      svg("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, tickLabel(tick)),
    ]);
    const label = "Each peak's measured index against the prediction for its top hit. The table has the same values.";
    put(this.area, svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, ticks,
      svg("path", { d: `M${x(from)} ${y(from)}L${x(to)} ${y(to)}`, class: "diagonal" }),
      svg("text", { x: (left + width) / 2, y: height - 6, "text-anchor": "middle" }, "predicted index"),
      svg("text", { transform: `translate(11 ${(height - bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, "measured index"),
      this.peaks.map((peak) => this.marks(peak)), this.ring));
    this.light(this.lit);
  }

  marks(peak) {
    const [places, y] = [plottedHits(peak).map((hit) => [hit, this.x(hit.ri_pred)]), this.y(peak.ri)];
    const events = { click: () => this.onChoose(peak), mouseenter: () => this.light(peak), mouseleave: () => this.light(null) };
    return svg("g", { class: "point", ...events },
      places.length > 1 && svg("path", { d: `M${places[0][1]} ${y}H${places[1][1]}`, class: "link" }),
      places.map(([hit, x]) => [
        svg("circle", { cx: x, cy: y, r: 9, class: "target" }),
        verdictMark(shownVerdict(hit), {
          transform: `translate(${x} ${y}) scale(${this.peaks.length > 200 ? 0.6 : 1})`,
          "data-answer": hit === peak.hits[peak.best] && FINDINGS[peak.finding].tone,
        }),
      ]));
  }

  light(peak) {
    this.lit = peak;
    const hits = peak && this.peaks.includes(peak) ? plottedHits(peak) : [];
    const usual = "Each mark is a top hit, and is green where it stands. A line joins it to the hit that was taken instead.";
    this.caption.textContent = hits.map((hit) => `${nameOf(hit)}: ${VERDICT_LABELS[shownVerdict(hit)]}`).join("; ") || usual;
    if (!this.ring) return;
    put(this.ring, hits.map((hit) => [
      svg("path", { d: `M${this.x(hit.ri_low)} ${this.y(peak.ri)}H${this.x(hit.ri_high)}`, class: "span" }),
      svg("circle", { cx: this.x(hit.ri_pred), cy: this.y(peak.ri), r: 10 }),
    ]));
  }
}
