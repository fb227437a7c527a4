"use strict";
// A peak's hits as a table, with the names, badges and drawings that the other tables share.

const HITS_AT_FIRST = 5;
const [CHOSEN, BACKGROUND, UNKNOWN] = ["analyst's choice", "background", "not identified"];
// In the order in which they need attention.
const FINDINGS = {
  "change": { label: "Change", sign: "⇄", tone: "change" },
  "uncertain": { label: "Uncertain", sign: "?", tone: "doubtful" },
  "all rejected": { label: "All rejected", sign: "✕", tone: "rejected" },
  "not checked": { label: "Not checked", sign: "–", tone: "neutral" },
  "top hit stands": { label: "Top hit stands", sign: "✓", tone: "good" },
  [CHOSEN]: { label: "Analyst’s choice", sign: "✎", tone: "analyst" },
  [UNKNOWN]: { label: "Unknown", sign: "–", tone: "neutral" },
  [BACKGROUND]: { label: "Background", sign: "·", tone: "faint" },
};
// Only a peak's finding is ever green: an index that fits says little by itself.
const VERDICT_LABELS = { plausible: "index fits", doubtful: "doubtful", vague: "too vague to tell", rejected: "rejected" };
const VERDICT_SIGNS = { good: "✓", plausible: "✓", doubtful: "?", rejected: "✕" };
const INDEX_ORIGINS = { given: "", calculated: "indices from the ladder", estimated: "indices estimated from the hits" };
const GREEK = { alpha: "α", beta: "β", gamma: "γ", delta: "δ", epsilon: "ε", tau: "τ", psi: "ψ" };
const SPELT_GREEK = new RegExp(`\\.(${Object.keys(GREEK).join("|")})\\.`, "gi");

// Libraries put synonyms after "$$", and spell α as ".alpha.".
function shortName(name) {
  const first = (name.split("$$")[0].trim() || name).replace(SPELT_GREEK, (spelt, letter) => GREEK[letter.toLowerCase()]);
  return first.length > 160 ? `${first.slice(0, 157)}…` : first;
}

function nameOf(hit) {
  return shortName(hit.common_name || hit.name);
}

// As in an index of compounds, α-pinene goes under P.
function sortingName(name) {
  return name.replace(/^(\(.*?\)-|[^a-z]+|(cis|trans|[nomp])-)+/i, "");
}

// A systematic name may be broken after a bracket, as it is after a hyphen, and so never within a word.
function breakable(name) {
  return name.split(/(?<=[)\]])(?=[A-Za-z]{3})/).flatMap((part, place) => (place ? [html("wbr"), part] : part));
}

// A file's folder and ending say nothing about its run.
function runName(run) {
  return /[\\/]/.test(run) ? (run.split(/[\\/]/).filter(Boolean).pop() ?? run).replace(/\.[a-z]{1,4}$/i, "") : run;
}

function badge(tone, label, sign = VERDICT_SIGNS[tone] ?? "–") {
  return html("span", { class: `badge ${tone}` }, sign && html("span", { "aria-hidden": "true" }, sign), label);
}

function findingBadge(finding, tone = FINDINGS[finding].tone) {
  return badge(tone, FINDINGS[finding].label, FINDINGS[finding].sign);
}

// A top hit may stand on its spectrum alone. It is green only if its index bears it out.
function toneOf(peak) {
  const { tone } = FINDINGS[peak.finding];
  return tone === "good" && shownVerdict(peak.hits[peak.best]) !== "plausible" ? "neutral" : tone;
}

function shownVerdict(hit) {
  return hit.vague ? "vague" : hit.verdict;
}

function verdictBadge(hit) {
  return hit.rank ? badge(shownVerdict(hit), VERDICT_LABELS[shownVerdict(hit)]) : badge("neutral", "not checked");
}

function suggestedNames(peak) {
  return peak.suggestion ? [peak.suggestion.name, ...peak.suggestion.others] : [];
}

function suggestionLine(peak) {
  return peak.suggestion && html("span", { class: "suggestion" },
    "Perhaps ", html("em", {}, breakable(suggestedNames(peak).join(" or "))), `, ${peak.suggestion.relation}. `, badge("faint", "no spectrum behind it", ""));
}

// A page of <meter>s takes a quarter longer to show.
function gauge(confidence) {
  const bar = html("span", { class: `gauge ${confidence >= 0.8 ? "high" : confidence >= 0.5 ? "middling" : "low"}` });
  bar.style.backgroundSize = `${100 * confidence}%`;
  return bar;
}

function confidenceCell(confidence, hasGauge = true) {
  return numberCell("confidence", "Confidence", typeof confidence === "number" && [probability(confidence), hasGauge && gauge(confidence)]);
}

// On a phone, a cell shows its `title` in place of the table's heading.
function numberCell(kind, title, ...content) {
  return html("td", { class: `number ${kind}`, "data-title": title }, content);
}

// The verdict allows for the run's drift, so the miss that is shown must too.
function missOf(hit, peak) {
  return typeof hit?.difference === "number" ? signed(hit.difference + peak.offset) : "";
}

function driftOf(peak) {
  return Math.abs(peak.offset) >= 1 && `drift ${signed(peak.offset)}`;
}

function predictedCell(hit, peak) {
  const range = hit?.ri_model && `${hit.ri_model === "measured" ? "measured, " : ""}90 % interval ${fixed(hit.ri_low)} to ${fixed(hit.ri_high)}`;
  const difference = missOf(hit, peak) && hint(`off by ${missOf(hit, peak)}`);
  return fill(numberCell("predicted", "Predicted"), { title: range }, [fixed(hit?.ri_pred), difference]);
}

function structureImage(smiles) {
  return html("img", { "data-smiles": smiles, alt: "", title: smiles, loading: "lazy", width: 110, height: 65 });
}

function structureCell(smiles) {
  return html("td", { class: "structure" }, smiles && structureImage(smiles));
}

// `drawingsOf` takes SMILES and promises their drawings.
async function drawStructures(node, drawingsOf) {
  const waiting = [...node.querySelectorAll("img[data-smiles]:not([src])")];
  const drawings = await drawingsOf(waiting.map((image) => image.dataset.smiles));
  for (const image of waiting) {
    const drawing = drawings.get(image.dataset.smiles);
    if (drawing) image.src = drawingAddress(drawing);
  }
}

function hitRow(peak, { hit, times }, actionFor) {
  const origin = hit.typed ? "typed by the analyst, with no spectrum behind it" : hit === peak.hits[peak.top] && "the software’s top hit";
  const listed = nameOf(hit).toLowerCase() !== shortName(hit.name).toLowerCase() && `${hit.typed ? "given" : "listed"} as ${shortName(hit.name)}`;
  const range = hit.ri_model && hint(hit.ri_model === "measured" ? "measured" : `${fixed(hit.ri_low)}–${fixed(hit.ri_high)}`);
  // What holds for the whole peak is said once, above its hits.
  const note = hit.rank_note.split("; ").filter((clause) => !peak.note.includes(clause)).join("; ");
  return html("tr", { class: `hit${hit === peak.hits[peak.best] ? " best" : ""}` },
    structureCell(hit.ri_smiles),
    html("td", { class: "name" },
      html("strong", { title: hit.ri_source && `structure from ${hit.ri_source}` }, breakable(nameOf(hit))),
      hint(sentence([origin, listed, times > 1 && `${times} hits are this compound`].filter(Boolean).join("; "))), hint(sentence(note))),
    numberCell("score", "Score", hit.score),
    numberCell("predicted", "Predicted", fixed(hit.ri_pred), range),
    numberCell("off", "Off by", missOf(hit, peak)),
    confidenceCell(hit.confidence),
    html("td", { class: "finding" }, verdictBadge(hit)),
    actionFor && html("td", { class: "action" }, actionFor(hit)));
}

// Libraries hold several spectra of one compound. Its answer or top hit stands for them, or else its best match.
function distinctHits(peak) {
  const byScore = peak.hits.toSorted((one, other) => (other.score ?? 0) - (one.score ?? 0));
  const entries = [];
  for (const hit of new Set([peak.hits[peak.best], peak.hits[peak.top], ...byScore].filter(Boolean))) {
    const known = entries.find((entry) => isOneCompound(entry.hit, hit));
    if (known) known.times++;
    else entries.push({ hit, times: 1 });
  }
  return entries;
}

// Mirror images differ in structure, but share their common name and their index.
function isOneCompound(one, other) {
  if (one.typed || other.typed || one.ri_pred !== other.ri_pred) return false;
  return (one.ri_smiles && one.ri_smiles === other.ri_smiles) || nameOf(one).toLowerCase() === nameOf(other).toLowerCase();
}

// The likeliest hits first. The answer, the top hit and what was typed are always among those shown.
function hitTable(peak, drawingsOf, actionFor = null) {
  const hits = distinctHits(peak).sort((one, other) => (other.hit.confidence ?? -1) - (one.hit.confidence ?? -1));
  const first = hits.filter(({ hit }, place) => place < HITS_AT_FIRST || hit.typed || [peak.top, peak.best].includes(peak.hits.indexOf(hit)));
  const body = html("tbody");
  const show = (some) => {
    put(body, some.map((entry) => hitRow(peak, entry, actionFor)));
    more.hidden = some.length === hits.length;
    drawStructures(body, drawingsOf);
  };
  const more = button(`Show all ${hits.length} compounds`, () => show(hits), { class: "link" });
  const titles = ["", "Hit", "Score", "Predicted", "Off by", "Confidence", "Verdict", ...(actionFor ? [""] : [])];
  const headings = titles.map((title, place) => html(title ? "th" : "td", { scope: title && "col", class: place > 1 && place < 6 && "number" }, title));
  show(first);
  return hits.length ? [html("table", { class: "hits" }, html("thead", {}, html("tr", {}, headings)), body), more] : hint("The software named no compound for this peak.");
}
