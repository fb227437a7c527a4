"use strict";
// The analyst's last word on a peak. A decision is what its row of the downloaded table will say.

const THIS_HIT = "this hit";
const MARKS = { unknown: UNKNOWN, background: BACKGROUND };

class Decisions {
  // `judge` takes a peak and a name or structure, and promises it as a hit.
  constructor(peaks, judge) {
    Object.assign(this, { peaks, judge });
    this.saved = JSON.stringify(this.byRow());
  }

  // As the API takes them.
  byRow() {
    return Object.fromEntries(this.peaks.filter((peak) => peak.decision).map(({ decision }) => [decision.row, decision.text]));
  }

  areSaved() {
    return JSON.stringify(this.byRow()) === this.saved;
  }

  decide(peak, text, hit = null) {
    peak.overruled ??= { finding: peak.finding, best: peak.best, note: peak.note, suggestion: peak.suggestion };
    peak.decision = { row: hit?.row ?? peak.row, text };
    Object.assign(peak, { finding: hit ? CHOSEN : MARKS[text], best: hit ? peak.hits.indexOf(hit) : null, note: "", suggestion: null });
  }

  undo(peak) {
    Object.assign(peak, peak.overruled, { decision: null, overruled: null });
  }

  // `redraw` shows the peak again, and gives its element.
  panel(peak, drawingsOf, redraw) {
    const acting = (act, focused) => () => {
      act();
      redraw().querySelector(focused).focus({ preventScroll: true });
    };
    const chooser = (hit) => {
      if (peak.decision && hit === peak.hits[peak.best]) return badge("analyst", "chosen", FINDINGS[CHOSEN].sign);
      const choose = acting(() => this.decide(peak, hit.typed ? hit.name : THIS_HIT, hit), ".undo");
      return button(hit === peak.hits[peak.best] ? "Confirm" : "Choose", choose, { class: hit.typed && "typed" });
    };
    const marks = Object.keys(MARKS).map((text) =>
      button(`Mark as ${text}`, acting(() => this.decide(peak, text), ".undo"), { disabled: peak.decision?.text === text }));
    const undo = peak.decision && button("Undo my decision", acting(() => this.undo(peak), ".opener"), { class: "undo" });
    return [hitTable(peak, drawingsOf, chooser), html("div", { class: "decide" }, this.typingForm(peak, redraw), marks, undo)];
  }

  typingForm(peak, redraw) {
    const box = html("input", { placeholder: "Another name or SMILES", "aria-label": "Another compound", spellcheck: "false", autocapitalize: "off", autocomplete: "off" });
    const status = html("span", { class: "status", role: "status" });
    const judge = async (text) => {
      // Such a word in a table would be read as a mark.
      if (Object.hasOwn(MARKS, text.toLowerCase())) this.decide(peak, text.toLowerCase());
      else if (!peak.hits.some((hit) => hit.typed && hit.name === text)) peak.hits.push(await this.judge(peak, text));
      [...(redraw()?.querySelectorAll(".typed") ?? [])].at(-1)?.focus({ preventScroll: true });
    };
    const submit = (event) => {
      event.preventDefault();
      if (!box.value.trim()) return;
      put(status, "Judging…");
      judge(box.value.trim()).catch((error) => put(status, html("span", { class: "error" }, sentence(error.message))));
    };
    const suggested = suggestedNames(peak).map((name) => button(`Try ${name}`, (event) => {
      box.value = name;
      submit(event);
    }));
    return html("form", { submit }, box, html("button", {}, "Judge"), suggested, status);
  }
}
