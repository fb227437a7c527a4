"use strict";
// One run's chromatogram, drawn from the times and areas of its peaks. Each has the colour of its finding.

const [CHART_HEIGHT, CHART_TOP, CHART_BASE] = [168, 20, 144];
const MOST_PEAKS_NAMED = 8;
const TONES_BACK_TO_FRONT = ["faded", "faint", "neutral", "good", "rejected", "doubtful", "change", "analyst"];

class PeakChart {
  constructor(timeUnit, onChoose, onPoint) {
    Object.assign(this, { timeUnit, peaks: [], span: null, singled: null, lit: null, dragFrom: null });
    const offset = (event) => event.clientX - this.area.getBoundingClientRect().left;
    this.area = html("div", {
      class: "chart",
      pointerdown: (event) => (this.dragFrom = offset(event)),
      pointercancel: () => this.drag(null),
      pointerleave: () => this.drag(null),
      pointermove: (event) => (this.dragFrom === null ? onPoint(this.nearest(offset(event))) : this.drag(offset(event))),
      pointerup: (event) => {
        const [from, to] = [this.dragFrom ?? offset(event), offset(event)];
        this.drag(null);
        if (Math.abs(to - from) > 8) this.zoom([Math.min(from, to), Math.max(from, to)].map(this.timeAt));
        else if (this.nearest(to)) onChoose(this.nearest(to));
      },
    });
    this.caption = html("span", { class: "hint" });
    this.whole = button("Show the whole run", () => this.zoom(null), { class: "link", hidden: true });
    this.node = html("figure", { class: "card peak-chart" }, this.area, html("figcaption", {}, this.caption, this.whole));
    whenWidthChanges(this.area, (width) => {
      this.width = width;
      this.draw();
    });
  }

  show(peaks, title) {
    Object.assign(this, { peaks: peaks.filter((peak) => peak.time !== null), title });
    this.draw();
  }

  // The others fade. With null, none does.
  singleOut(peaks) {
    if (peaks === this.singled) return;
    this.singled = peaks;
    this.draw();
  }

  tone(peak) {
    return this.singled?.has(peak) === false ? "faded" : toneOf(peak);
  }

  zoom(span) {
    this.span = span;
    this.whole.hidden = !span;
    this.draw();
  }

  drag(to) {
    if (to === null) this.dragFrom = null;
    if (!this.band) return;
    fill(this.band, { x: Math.min(this.dragFrom ?? 0, to ?? 0), width: to === null ? 0 : Math.abs(to - this.dragFrom) }, []);
  }

  // Of the peaks that share a few pixels, the tall one is the one that was meant.
  nearest(position) {
    const distance = (peak) => Math.abs(this.x(peak.time) - position) - (CHART_BASE - this.y(peak)) / 50;
    return (this.visible ?? []).reduce((best, peak) => (distance(peak) < (best ? distance(best) : 14) ? peak : best), null);
  }

  draw() {
    if (!this.width) return;
    const [first, last] = [this.peaks[0]?.time ?? 0, this.peaks.at(-1)?.time ?? 1];
    const margin = 0.03 * (last - first) || 0.5;
    const [from, to] = this.span ?? [first - margin, last + margin];
    this.visible = this.peaks.filter((peak) => peak.time >= from && peak.time <= to);
    // A solvent front must not flatten the rest.
    const largest = (peaks) => peaks.reduce((most, peak) => Math.max(most, peak.area ?? 0), 0);
    const full = largest(this.visible.filter((peak) => peak.finding !== BACKGROUND)) || largest(this.visible);
    this.hasAreas = full > 0;
    this.x = linearScale(from, to, 4, this.width - 4);
    this.timeAt = linearScale(4, this.width - 4, from, to);
    this.y = (peak) => CHART_BASE - Math.max(3, (CHART_BASE - CHART_TOP) * (full ? Math.min(1, Math.sqrt(Math.max(0, peak.area ?? 0) / full)) : 0.6));
    const shapes = TONES_BACK_TO_FRONT.map((tone) =>
      svg("path", { class: `spike ${tone}`, d: this.visible.filter((peak) => this.tone(peak) === tone).map((peak) => this.outline(peak)).join("") }));
    const ticks = roundTicks(from, to, this.width / 90).filter((tick) => this.x(tick) > 10 && this.x(tick) < this.width - 48).map((tick) => [
      svg("path", { d: `M${this.x(tick)} ${CHART_BASE}v4`, class: "axis" }),
      svg("text", { x: this.x(tick), y: CHART_BASE + 18, "text-anchor": "middle" }, String(tick)),
    ]);
    this.band = svg("rect", { class: "interval", y: 0, height: CHART_BASE });
    this.ring = svg("g", { class: "lit" });
    put(this.area, svg("svg", { viewBox: `0 0 ${this.width} ${CHART_HEIGHT}`, role: "img", "aria-label": "The run's peaks by time and area. The table has the same peaks." },
      this.band, shapes, svg("path", { d: `M4 ${CHART_BASE}H${this.width - 4}`, class: "axis" }), ticks,
      svg("text", { x: this.width - 4, y: CHART_BASE + 18, "text-anchor": "end" }, this.timeUnit ?? "time"), this.names(), this.ring));
    this.light(this.lit);
  }

  outline(peak) {
    const [x, y, half] = [this.x(peak.time), this.y(peak), this.visible.length > this.width / 12 ? 2.5 : 5];
    return `M${x - half} ${CHART_BASE}Q${x - half / 4} ${CHART_BASE} ${x} ${y}Q${x + half / 4} ${CHART_BASE} ${x + half} ${CHART_BASE}Z`;
  }

  // The tallest peaks that have an answer, wherever a name would cover no other name or peak.
  names() {
    const answered = this.visible.filter((peak) => peak.best !== null && peak.finding !== BACKGROUND && this.tone(peak) !== "faded");
    const placed = [];
    for (const peak of answered.sort((one, other) => this.y(one) - this.y(other)).slice(0, 4 * MOST_PEAKS_NAMED)) {
      const text = nameOf(peak.hits[peak.best]);
      const half = 3.6 * text.length;
      const [x, y] = [Math.min(Math.max(this.x(peak.time), half), this.width - half), this.y(peak) - 8];
      const coversName = placed.some((other) => Math.abs(other.x - x) < other.half + half + 6 && Math.abs(other.y - y) < 14);
      const coversPeak = this.visible.some((other) => Math.abs(this.x(other.time) - x) < half + 2 && this.y(other) < y + 2);
      if (text.length <= 28 && !coversName && !coversPeak && placed.length < MOST_PEAKS_NAMED) placed.push({ text, x, y, half });
    }
    return placed.map(({ text, x, y }) => svg("text", { x, y, "text-anchor": "middle", class: "peak-name" }, text));
  }

  light(peak) {
    this.lit = peak;
    if (!this.ring) return;
    const isVisible = this.visible.includes(peak);
    put(this.ring, isVisible && svg("circle", { cx: this.x(peak.time), cy: this.y(peak), r: 5 }));
    const height = this.hasAreas ? "Height is the square root of area." : "The file has no areas.";
    const answer = isVisible && peak.best !== null && `${nameOf(peak.hits[peak.best])}, `;
    const text = isVisible ? `At ${fixed(peak.time, 2)}: ${answer || ""}${FINDINGS[peak.finding].label.toLowerCase()}` : `${height} Choose a peak, or drag to zoom.`;
    put(this.caption, this.title && html("strong", {}, `${this.title}. `), text);
  }
}
