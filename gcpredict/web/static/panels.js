"use strict";
// What the form shows of the files before they are checked: their columns' roles, and their runs.

class RolesPanel {
  // The `store` is a field of the form, so that a correction makes a result stale as any other input does.
  constructor(node, store, meanings, reread) {
    Object.assign(this, { node, store, meanings, reread, preview: null, order: [] });
  }

  // Role to column number, for the roles that the user has corrected.
  corrections() {
    return JSON.parse(this.store.value || "{}");
  }

  forget() {
    this.store.value = "";
  }

  show() {
    const { node, preview } = this;
    node.hidden = !preview;
    if (!preview) return;
    const roles = Object.keys(preview.roles).map((role) => this.meanings[role]);
    const found = [preview.layout && `as ${preview.layout}`, roles.length ? `with ${roles.join(", ")}` : "no column was recognised"];
    put(node.querySelector("summary"), "How the file was read ", html("span", { class: "hint" }, found.filter(Boolean).join(", ")));
    const focused = document.activeElement.dataset.column;
    // Exports are wide, so the columns in use come first. They then stay put while the user corrects them.
    if (!this.store.value) this.order = [...new Set([...Object.values(preview.roles), ...preview.header.keys()])];
    const shown = this.order.filter((column) => column < preview.header.length);
    const headings = shown.map((column) => html("th", { scope: "col" }, this.chooser(column), preview.header[column]));
    const rows = preview.rows.map((cells) => html("tr", {}, shown.map((column) => html("td", {}, cells[column]))));
    put(node.querySelector(".scroll"), html("table", { class: "preview" }, html("thead", {}, html("tr", {}, headings)), html("tbody", {}, rows)));
    [...node.querySelectorAll("select")].find((each) => each.dataset.column === focused)?.focus();
  }

  chooser(column) {
    const { roles, header } = this.preview;
    const own = Object.keys(roles).filter((role) => roles[role] === column);
    const correct = (event) => {
      const corrections = this.corrections();
      for (const role of own) corrections[role] = "";
      if (event.target.value) corrections[event.target.value] = `#${column + 1}`;
      this.store.value = JSON.stringify(corrections);
      this.reread();
    };
    const options = Object.entries(this.meanings).map(([role, means]) => html("option", { value: role, selected: role === own[0] }, means));
    const attributes = { "aria-label": `The role of ${header[column] || `column ${column + 1}`}`, "data-column": column, class: own.length ? "taken" : null };
    return html("select", { ...attributes, change: correct }, html("option", { value: "" }, "not used"), options);
  }
}

class BlanksPanel {
  constructor(node) {
    Object.assign(this, { node, runs: [], boxes: [], word: node.querySelector("#hits-blank-word") });
    this.word.addEventListener("input", () => this.markByWord());
  }

  show(runs) {
    // Reading the same files again must not undo the ticks.
    if (JSON.stringify(runs) === JSON.stringify(this.runs)) return;
    this.runs = runs;
    this.boxes = runs.toSorted(inNameOrder).map((run) => html("input", { type: "checkbox", name: "blank", value: run }));
    put(this.node.querySelector(".runs"), this.boxes.map((box) => html("label", { class: "check" }, box, box.value)));
    put(this.node.querySelector("legend"), `Mark the blanks among these ${runs.length} runs`);
    this.markByWord();
  }

  markByWord() {
    const words = this.word.value.toLowerCase().split(",").map((word) => word.trim()).filter(Boolean);
    for (const box of this.boxes) box.checked = words.some((word) => box.value.toLowerCase().includes(word));
  }

  // With "=", a name stands for that run alone.
  marked() {
    return this.boxes.filter((box) => box.checked).map((box) => `=${box.value}`);
  }
}
