"use strict";
// A simulated chromatogram, with equal amounts of each compound, under its oven programme.

const LABEL_PITCH = 15;

// The positions nearest to the sorted `wanted` ones that are a pitch apart, by pooling neighbours that crowd.
function spreadLabels(wanted, start, end) {
  const pools = [];
  wanted.forEach((position, place) => {
    let pool = { mean: position - place * LABEL_PITCH, size: 1 };
    while (pools.length && pools.at(-1).mean > pool.mean) {
      const before = pools.pop();
      const size = before.size + pool.size;
      pool = { mean: (before.mean * before.size + pool.mean * pool.size) / size, size };
    }
    pools.push(pool);
  });
  const last = end - (wanted.length - 1) * LABEL_PITCH;
  const means = pools.flatMap((pool) => Array(pool.size).fill(Math.min(Math.max(pool.mean, start), last)));
  return means.map((mean, place) => mean + place * LABEL_PITCH);
}

function signalAt(peaks, time) {
  return peaks.reduce((sum, peak) => sum + Math.exp(-(((time - peak.time) / (peak.width / 4)) ** 2) / 2) / peak.width, 0);
}

// `span` is the range of time to show, and `lit` the peak whose interval is to be shaded.
function chromatogram(run, width, span, lit, onChoose) {
  const [from, to] = span;
  const all = run.peaks.filter((peak) => peak.time !== null);
  const peaks = all.filter((peak) => peak.time >= from && peak.time <= to);
  const [left, right] = [10, width - 44];
  const isLabelled = peaks.length * LABEL_PITCH < right - left;
  const top = isLabelled ? 150 : 16;
  const [base, height] = [top + 190, top + 232];
  const x = linearScale(from, to, left, right);
  // Narrow peaks need points of their own, or an even grid would miss their tops.
  const around = all.flatMap((peak) => Array.from({ length: 31 }, (_, step) => peak.time + ((step - 15) / 12) * peak.width));
  const times = [from, to, ...around.filter((time) => time > from && time < to)].sort((a, b) => a - b);
  const signal = times.map((time) => signalAt(all, time));
  const y = linearScale(0, signal.reduce((a, b) => Math.max(a, b)), base, top + 14);
  const trace = times.map((time, place) => `${x(time).toFixed(2)} ${y(signal[place]).toFixed(1)}`).join("L");
  const slots = spreadLabels(peaks.map((peak) => x(peak.time)), left + 6, right - 6);
  const labels = peaks.map((peak, place) => {
    const [at, apex] = [x(peak.time), y(signalAt(all, peak.time))];
    const name = `${peak.coelutes ? "◆ " : ""}${peak.name.length > 21 ? `${peak.name.slice(0, 19)}…` : peak.name}`;
    return svg("g", { class: `peak-label${peak.coelutes ? " coelutes" : ""}${peak === lit ? " pointed" : ""}`, click: () => onChoose(peak) },
      svg("title", {}, `${peak.name}, ${fixed(peak.time, 2)} min`),
      isLabelled && svg("path", { d: `M${at} ${apex - 3}V${top + 8}L${slots[place]} ${top - 8}` }),
      isLabelled && svg("text", { transform: `translate(${slots[place] + 4} ${top - 12}) rotate(-90)` }, name),
      !isLabelled && peak.coelutes && svg("text", { x: at, y: apex - 4, "text-anchor": "middle" }, "◆"));
  });
  const ticks = roundTicks(from, to, width / 90).map((tick) => [
    svg("path", { d: `M${x(tick)} ${base}v5`, class: "axis" }),
    svg("text", { x: x(tick), y: base + 19, "text-anchor": "middle" }, String(tick)),
  ]);
  const shade = lit?.time && [Math.max(x(lit.earliest), left), Math.min(x(lit.latest), right)];
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "The simulated chromatogram. The table has the same peaks." },
    shade && shade[1] > shade[0] && svg("rect", { x: shade[0], width: shade[1] - shade[0], y: top + 8, height: base - top - 8, class: "interval" }),
    ovenTrace(run.programme, x, span, top + 14, base, right), labels,
    svg("path", { d: `M${left} ${base}L${trace}L${right} ${base}`, class: "trace" }), ticks,
    svg("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, "time (min)"));
}

function ovenTrace(programme, x, [from, to], top, base, right) {
  const degreesAt = (time) => {
    const next = programme.findIndex(([minutes]) => minutes > time);
    if (next < 1) return programme.at(next)[1];
    const [[t0, c0], [t1, c1]] = programme.slice(next - 1, next + 1);
    return linearScale(t0, t1, c0, c1)(time);
  };
  const hottest = Math.max(...programme.map(([, degrees]) => degrees), 50);
  const y = linearScale(0, hottest, base, top);
  const times = [from, ...programme.map(([minutes]) => minutes).filter((time) => time > from && time < to), to];
  return svg("g", { class: "oven" },
    svg("path", { d: `M${times.map((time) => `${x(time)} ${y(degreesAt(time))}`).join("L")}` }),
    roundTicks(1, hottest, 4).map((tick) => svg("text", { x: right + 5, y: y(tick) + 4 }, `${tick} °C`)));
}
