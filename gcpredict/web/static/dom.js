"use strict";
// Building elements. Text only ever becomes text nodes, so nothing in a user's file can become markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== null && value !== undefined && value !== false) node.setAttribute(name, value);
  }
  return put(node, ...children);
}

// Replace a node's children. Lists are flattened, and null, false and "" are left out.
function put(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function button(label, click, attributes = {}) {
  return html("button", { type: "button", click, ...attributes }, label);
}

function hint(text) {
  return text && html("span", { class: "hint block" }, text);
}

function drawingAddress(source) {
  return `data:image/svg+xml,${encodeURIComponent(source)}`;
}

function fixed(value, decimals = 0) {
  if (value === null || value === undefined) return "";
  // Halves go to the even neighbour, as they do in the command's output.
  const isHalf = decimals === 0 && Math.abs(value % 1) === 0.5;
  const text = (isHalf ? 2 * Math.round(value / 2) : value).toFixed(decimals);
  return Number(text) === 0 ? text.replace("-", "") : text.replace("-", "−");
}

function signed(value) {
  const text = fixed(value);
  return value > 0 && text !== "0" ? `+${text}` : text;
}

function probability(value) {
  // Rounding must not claim certainty.
  return value > 0.99 ? ">0.99" : value < 0.01 ? "<0.01" : fixed(value, 2);
}

const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

function compact(value) {
  return value === null || value === undefined ? "" : COMPACT.format(value);
}

function counted(number, thing) {
  return `${number.toLocaleString("en")} ${thing}${number === 1 ? "" : "s"}`;
}

function sentence(text) {
  // A file's or a compound's name keeps its case.
  return /^[a-z]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
}

// Many warnings would push the result off the screen, so the later ones are folded.
function warningList(warnings) {
  const shown = warnings.map((text) => html("p", { class: "warning" }, html("strong", {}, "Warning: "), text));
  if (shown.length <= 3) return shown;
  return [shown.slice(0, 2), html("details", {}, html("summary", {}, `${shown.length - 2} more warnings`), shown.slice(2))];
}

function noteList(title, notes) {
  const items = notes.map((text) => html("li", {}, sentence(text)));
  return notes.length > 0 && html("details", { class: "notes" }, html("summary", {}, title), html("ul", {}, items));
}

function subjectHeading(title, facts, actions) {
  return html("div", { class: "subject" },
    html("h2", { tabindex: -1 }, title),
    html("span", { class: "hint" }, facts.filter(Boolean).join(", ")),
    html("span", { class: "downloads" }, actions));
}
