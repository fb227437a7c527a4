"use strict";
// A table that is searched, filtered, sorted and shown a page at a time. Each item is a <tbody> that can be opened.

const inNameOrder = new Intl.Collator("en", { numeric: true }).compare;

class LongTable {
  // A column has a `title`, a `kind` and perhaps a `key` to sort by. A filter has a `label` and a `test`.
  // `view` gives an item's `words`, its `row` and its `detail`, and is told `whenShown`.
  constructor(view, { items, columns, filters, noun, pageSize }) {
    Object.assign(this, { view, items, columns, filters, noun, pageSize, filter: filters[0], direction: 1, opened: null });
    this.sortedBy = null;
    this.search = html("input", { type: "search", placeholder: "Search", "aria-label": "Search names, times and indices", input: () => this.refresh() });
    this.chips = html("div", { class: "chips", role: "group", "aria-label": "Show only" });
    this.tools = html("div", { class: "filters" }, this.chips, this.search);
    this.headings = columns.map((column) => {
      const content = column.key ? button(column.title, () => this.sortBy(column)) : column.title;
      return html("th", { scope: "col", class: `${column.kind} ${column.key ? "" : "plain"}` }, content);
    });
    this.table = html("table", { class: `long ${noun}s` }, html("thead", {}, html("tr", {}, this.headings)));
    this.pager = html("div", { class: "pager" });
    this.node = html("div", { class: "card flush" }, this.table, this.pager);
    this.words = new Map(items.map((item) => [item, searchable(view.words(item))]));
  }

  drawChips() {
    const chips = this.filters.map((filter) => {
      const count = this.items.filter(filter.test).length;
      const choose = () => {
        this.filter = filter;
        this.refresh();
        this.chips.querySelector("[aria-pressed=true]").focus();
      };
      const content = [html("strong", {}, count.toLocaleString("en")), filter.label()];
      return (count > 0 || filter === this.filter) && button(content, choose, { class: "chip", "aria-pressed": String(filter === this.filter) });
    });
    put(this.chips, chips);
  }

  sortBy(column) {
    this.direction = this.sortedBy === column ? -this.direction : (column.direction ?? 1);
    this.sortedBy = column;
    this.headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    this.headings[this.columns.indexOf(column)].setAttribute("aria-sort", this.direction > 0 ? "ascending" : "descending");
    this.refresh();
  }

  refresh() {
    const terms = searchable([this.search.value]).split(" ").filter(Boolean);
    // A search also finds what the usual filter keeps out of the way.
    const passes = (terms.length && this.filter.searched) || this.filter.test;
    this.shown = this.items.filter((item) => passes(item) && terms.every((term) => this.words.get(item).includes(term)));
    if (this.sortedBy) this.sort();
    this.drawChips();
    this.turnTo(0);
  }

  isNarrowed() {
    return this.filter !== this.filters[0] || this.search.value.trim() !== "";
  }

  sort() {
    const keys = new Map(this.shown.map((item) => [item, this.sortedBy.key(item) ?? null]));
    this.shown.sort((one, other) => {
      const [a, b] = [keys.get(one), keys.get(other)];
      // Blanks go last either way.
      if (a === null || b === null) return (a === null) - (b === null);
      return this.direction * (typeof a === "string" ? inNameOrder(a, b) : a - b);
    });
  }

  turnTo(page) {
    this.page = page;
    const first = page * this.pageSize;
    const items = this.shown.slice(first, first + this.pageSize);
    this.bodies = new Map(items.map((item) => [item, this.body(item)]));
    // The heading stays in place, so that its button keeps the keyboard's focus.
    [...this.table.tBodies].forEach((body) => body.remove());
    this.table.append(...this.bodies.values());
    const step = (by, label, isPossible) => button(label, () => {
      this.turnTo(page + by);
      this.table.querySelector("tbody button")?.focus({ preventScroll: true });
      this.tools.scrollIntoView();
    }, { disabled: !isPossible });
    const last = first + items.length;
    const where = html("span", { class: "hint" }, `${first + 1} to ${last} of ${counted(this.shown.length, this.noun)}`);
    put(this.pager, !items.length && hint(`No ${this.noun} matches.`), this.shown.length > this.pageSize && [step(-1, "Previous", first > 0), where, step(1, "Next", last < this.shown.length)]);
    this.view.whenShown(items);
  }

  body(item) {
    const pointing = this.view.point && { mouseenter: () => this.view.point(item), focusin: () => this.view.point(item) };
    return this.drawn(html("tbody", pointing || {}), item);
  }

  drawn(body, item) {
    const isOpen = item === this.opened;
    body.classList.toggle("opened", isOpen);
    return put(body, this.view.row(item), isOpen && html("tr", { class: "detail" }, html("td", { colspan: this.columns.length }, this.view.detail(item))));
  }

  // The item stays where it is, even if it no longer passes the filter.
  redraw(item) {
    if (!this.bodies.has(item)) return;
    this.words.set(item, searchable(this.view.words(item)));
    drawStructures(this.drawn(this.bodies.get(item), item), this.view.drawingsOf);
  }

  opener(item, label) {
    const toggle = () => this.open(item === this.opened ? null : item, item);
    return button(label, toggle, { class: "opener link", "aria-expanded": String(item === this.opened) });
  }

  open(item, focused = item) {
    const before = this.opened;
    this.opened = item;
    new Set([before, item]).forEach((each) => this.redraw(each));
    this.bodies.get(focused).querySelector(".opener").focus({ preventScroll: true });
    this.bodies.get(focused).scrollIntoView({ block: "nearest" });
  }

  reveal(item) {
    if (!this.shown.includes(item)) {
      this.search.value = "";
      this.filter = this.filters.find((filter) => filter.test(item));
      this.refresh();
    }
    if (!this.bodies.has(item)) this.turnTo(Math.floor(this.shown.indexOf(item) / this.pageSize));
    this.open(item);
  }
}

// So that "alpha pinene" finds α-pinene.
function searchable(texts) {
  const spelt = (letter) => Object.keys(GREEK).find((name) => GREEK[name] === letter) ?? letter;
  return texts.filter(Boolean).join(" ").toLowerCase().replace(/[α-ω]/g, spelt);
}
