"use strict";
// What the charts share: scales, round ticks, and redrawing at the width that is there.

function linearScale(from, to, start, end) {
  return (value) => start + ((value - from) / (to - from || 1)) * (end - start);
}

function roundTicks(from, to, about) {
  const rough = (to - from) / about || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const ticks = [];
  for (let count = Math.ceil(from / step); count * step <= to; count++) ticks.push(Number((count * step).toPrecision(12)));
  return ticks;
}

function tickLabel(value) {
  return Math.abs(value) >= 100000 ? `${value / 1000}k` : String(value);
}

function whenWidthChanges(container, draw) {
  let width = 0;
  new ResizeObserver(() => {
    if (container.clientWidth && container.clientWidth !== width) {
      width = container.clientWidth;
      requestAnimationFrame(() => draw(width));
    }
  }).observe(container);
}
