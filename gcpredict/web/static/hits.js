"use strict";
// The Check my hits view: from its form to one file's peaks, or to a study of several runs.

const DRAWINGS_AT_ONCE = 200;
const DOWNLOADS = { xlsx: "Download xlsx", csv: "CSV", html: "As a page" };

class HitsView {
  constructor(choices) {
    this.form = document.getElementById("hits-form");
    this.fields = this.form.elements;
    this.examples = { ".example": ["export.txt"], ".example-study": choices.example_study };
    this.mostBytes = choices.most_upload_bytes;
    this.run = taskRunner(this.form);
    this.result = new ResultArea(this.form, document.getElementById("hits-result"));
    this.roles = new RolesPanel(document.getElementById("hits-preview"), this.fields.columns, choices.roles, () => this.reread());
    this.blanks = new BlanksPanel(document.getElementById("hits-study"));
    this.drawingsOf = drawingsFromServer();
    // Of the result that is shown, and the request that it came from.
    this.decisions = this.decided = null;
    this.listen();
  }

  listen() {
    const { form, fields } = this;
    form.querySelectorAll(".drop").forEach(acceptDrops);
    for (const name of ["file", "sheet", "encoding"]) {
      fields[name].addEventListener("change", () => {
        this.roles.forget();
        this.reread();
      });
    }
    for (const name of ["ladder", "peaks"]) fields[name].addEventListener("change", () => this.suggestSource());
    for (const name of ["source", "study"]) fields[name].addEventListener("change", () => this.showWhatApplies());
    for (const [selector, paths] of Object.entries(this.examples)) {
      form.querySelector(selector).addEventListener("click", () => this.run("Checking…", (task) => this.tryExample(paths, task)));
    }
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.run("Checking…", async (task) => {
        if (!this.roles.preview) await this.read(task);
        return this.check(task);
      });
    });
    addEventListener("beforeunload", (event) => this.decisions?.areSaved() === false && event.preventDefault());
  }

  reread() {
    this.run("Reading…", (task) => this.read(task));
  }

  async read(task) {
    this.roles.preview = null;
    let [preview, runs] = [null, []];
    try {
      if (!this.fields.file.files.length) return;
      const { file: files } = await uploadsOf(this.form, ["file"], this.mostBytes);
      const { sheet, encoding } = formValues(this.form);
      const reading = { sheet, encoding, columns: this.roles.corrections() };
      preview = await this.firstPreview(files, { ...reading, scale: this.fields.scale.value }, task);
      // A file that cannot be read as it is gets its message when it is checked.
      if (files.length > 1 || "run" in preview.roles) runs = (await ask("runs", { files, ...reading }, task).catch(() => ({ runs }))).runs;
    } finally {
      // Reading that was cut short starts again, or a study would go ahead without its blanks.
      if (!task.signal.aborted) {
        this.roles.preview = preview;
        this.roles.show();
        this.blanks.show(runs);
        this.suggestSource();
      }
    }
    task.signal.throwIfAborted();
    const conflicts = preview.warnings;
    if (conflicts.length) showError(this.form, new FieldError(`${conflicts.join("; ")}. Give one of them that role`, "columns"));
    return "The file was read.";
  }

  // A study goes on without a file that cannot be read, so the next one is shown.
  async firstPreview([file, ...others], reading, task) {
    try {
      return await ask("preview", { file, ...reading }, task);
    } catch (error) {
      if (!others.length || task.signal.aborted) throw error;
      return this.firstPreview(others, reading, task);
    }
  }

  suggestSource() {
    const { fields } = this;
    const { preview } = this.roles;
    const without = preview?.has_indices || fields.peaks.files.length ? "file" : preview?.has_times ? "self" : "one";
    fields.source.value = fields.ladder.files.length || !preview ? "ladder" : without;
    this.showWhatApplies();
  }

  isStudy() {
    return this.fields.file.files.length > 1 || (this.blanks.runs.length > 1 && this.fields.study.checked);
  }

  showWhatApplies() {
    document.getElementById("hits-ri-field").hidden = this.fields.source.value !== "one";
    document.getElementById("hits-as-study").hidden = this.fields.file.files.length !== 1 || this.blanks.runs.length < 2;
    this.blanks.node.hidden = !this.isStudy();
    this.form.querySelector(".primary").textContent = this.isStudy() ? "Make the study table" : "Check hits";
    this.result.compare();
  }

  async request() {
    const { source, study, ri, first_carbon: firstCarbon, blank_ratio: blankRatio, ...values } = formValues(this.form);
    if (!this.fields.file.files.length) throw new FieldError("choose the file that your software exported", "file");
    if (source === "ladder" && !this.fields.ladder.files.length && !(this.isStudy() && this.fields.samples.files.length)) {
      throw new FieldError("add the ladder, or choose another source of measured indices", "ladder");
    }
    if (!values.phase.trim()) throw new FieldError("name the column: the verdicts depend on it", "phase");
    if (source === "one" && this.isStudy()) throw new FieldError("one typed index cannot serve a study", "source");
    if (source === "one" && !ri.trim()) throw new FieldError("type the peak's measured index", "ri");
    const others = ["library", this.isStudy() ? "samples" : "peaks", ...(source === "ladder" ? ["ladder"] : [])];
    const uploads = await uploadsOf(this.form, ["file", ...others], this.mostBytes);
    for (const field of others) values[field] = field === "ladder" ? uploads.ladder : uploads[field][0];
    Object.assign(values, { columns: this.roles.corrections(), self_calibrate: source === "self", first_carbon: source === "ladder" ? firstCarbon : null });
    if (this.isStudy()) return { ...values, files: uploads.file, blank: this.blanks.marked(), blank_ratio: blankRatio };
    return { ...values, blank: undefined, file: uploads.file[0], keep_uncalibrated: true, ri: source === "one" ? ri : null };
  }

  async check(task) {
    const inputs = this.result.inputs();
    const values = await this.request();
    // Decisions go by row, so they outlive any change but that of the table.
    const isSameTable = ["data", "name"].every((part) => values.file?.[part] === this.decided?.file[part]) && values.sheet === this.decided?.sheet;
    const carried = isSameTable ? this.decisions : null;
    if (!carried && this.decisions?.areSaved() === false && !confirm(`Your decisions on ${this.decided.file.name} have not been downloaded. Discard them?`)) return;
    const show = (view) => {
      this.result.show(inputs, view.node);
      this.result.bringIntoView();
    };
    return values.files ? this.study(values, task, show) : this.ranking(values, carried, task, show);
  }

  async ranking(values, carried, task, show) {
    const data = await ask("rank", { ...values, decisions: carried?.byRow() }, task);
    const { derivatize, scale, library } = values;
    const judge = async (peak, compound) => {
      const { ri, tolerance, offset, phase, temperature } = peak;
      const response = await post("judge", { compound, ri, tolerance, offset, phase, temperature, derivatize, scale, library });
      return (await response.json()).hit;
    };
    const decisions = new Decisions(data.peaks, judge);
    if (carried) decisions.saved = carried.saved;
    Object.assign(this, { decisions, decided: values });
    const downloads = Object.entries(DOWNLOADS).map(([ending, label]) => {
      const name = `${values.file.name.replace(/(-checked)?\.\w+$/, "")}-checked.${ending}`;
      // Only a table can be dropped in again.
      const whenSaved = (sent) => ending !== "html" && (decisions.saved = JSON.stringify(sent.decisions));
      return downloadButton(label, `rank.${ending}`, name, () => ({ ...values, decisions: decisions.byRow() }), whenSaved);
    });
    show(new RankingView(data, this.drawingsOf, downloads, decisions));
    return `${counted(data.counts.peaks, "peak")} checked.`;
  }

  async study(values, task, show) {
    const downloads = Object.entries(DOWNLOADS).map(([ending, label]) => downloadButton(label, `study.${ending}`, `study.${ending}`, () => values));
    let view;
    const data = await ask("study", values, task, (heatMap) => {
      this.decisions = this.decided = null;
      show((view = new StudyView(heatMap, this.drawingsOf, downloads)));
    });
    view.takeHits(data);
    return `${counted(data.rows.length, "compound")} found.`;
  }

  async tryExample(paths, task) {
    this.form.reset();
    this.roles.forget();
    this.blanks.show([]);
    const fetched = async (path) => new File([await (await fetch(`/examples/${path}`)).blob()], path.split("/").pop());
    setFiles(this.fields.file, await Promise.all(paths.map(fetched)));
    setFiles(this.fields.ladder, [await fetched("alkanes.csv")]);
    this.fields.phase.value = "HP-5MS";
    await this.read(task);
    return this.check(task);
  }
}

function drawingsFromServer() {
  const known = new Map();
  return async (structures) => {
    const wanted = [...new Set(structures)].filter((smiles) => !known.has(smiles));
    try {
      for (let start = 0; start < wanted.length; start += DRAWINGS_AT_ONCE) {
        const { pictures } = await (await post("depict", { smiles: wanted.slice(start, start + DRAWINGS_AT_ONCE) })).json();
        Object.entries(pictures).forEach(([smiles, drawing]) => known.set(smiles, drawing));
      }
    } catch {
      // The table is of use without its drawings.
    }
    return known;
  };
}
