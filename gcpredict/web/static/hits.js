"use strict";
// The Check my hits view: the files, how they were read, and the request.

const DRAWINGS_AT_ONCE = 200;

function startHits(choices) {
  const form = document.getElementById("hits-form");
  const output = document.getElementById("hits-result");
  const panel = document.getElementById("hits-preview");
  const fields = form.elements;
  const run = taskRunner(form);
  // Role to column number, for the roles that the user has corrected.
  let corrections = {};
  let preview = null;
  let order = [];

  async function request(names) {
    const values = { ...formValues(form), columns: corrections };
    let size = 0;
    for (const name of names) {
      const [file] = fields[name].files;
      if (!file) continue;
      if ((size += file.size) > choices.most_upload_bytes) {
        const limit = `the page takes ${choices.most_upload_bytes / 1e6} MB of files at most`;
        throw new FieldError(`${file.name} is too large (${Math.ceil(file.size / 1e6)} MB): ${limit}. Use the gcpredict command for it`, name);
      }
      values[name] = { name: file.name, data: await inBase64(file, name) };
    }
    return values;
  }

  async function read(task) {
    preview = null;
    put(output);
    if (!fields.file.files.length) return void (panel.hidden = true);
    try {
      // A column's name that is half typed must not stop the file from being shown.
      preview = await ask("preview", { ...(await request(["file"])), phase: null }, task);
    } finally {
      if (!task.signal.aborted) panel.hidden = !preview;
    }
    showPreview();
    suggestSource();
    return "The file was read.";
  }

  function suggestSource() {
    const without = preview?.has_indices || fields.peaks.files.length ? "file" : preview?.has_times ? "self" : "one";
    fields.source.value = fields.ladder.files.length || !preview ? "ladder" : without;
    showTypedIndex();
  }

  function showTypedIndex() {
    document.getElementById("hits-ri-field").hidden = fields.source.value !== "one";
  }

  function showPreview() {
    const roles = Object.keys(preview.roles).map((role) => choices.roles[role]);
    const found = [preview.layout && `as ${preview.layout}`, roles.length ? `with ${roles.join(", ")}` : "no column was recognised"];
    put(panel.querySelector("summary"), "How the file was read ", html("span", { class: "hint" }, found.filter(Boolean).join(", ")));
    const focused = document.activeElement.dataset.column;
    // Exports are wide, so the columns in use come first. They then stay put while the user corrects them.
    if (!Object.keys(corrections).length) order = [...new Set([...Object.values(preview.roles), ...preview.header.keys()])];
    const shown = order.filter((column) => column < preview.header.length);
    const headings = shown.map((column) => html("th", { scope: "col" }, roleChooser(preview.header[column], column), preview.header[column]));
    const rows = preview.rows.map((cells) => html("tr", {}, shown.map((column) => html("td", {}, cells[column]))));
    put(panel.querySelector(".scroll"), html("table", { class: "preview" }, html("thead", {}, html("tr", {}, headings)), html("tbody", {}, rows)));
    [...panel.querySelectorAll("select")].find((each) => each.dataset.column === focused)?.focus();
    if (preview.warnings.length) showError(form, new FieldError(`${preview.warnings.join("; ")}. Give one of them that role`, "columns"));
  }

  function roleChooser(heading, column) {
    const own = Object.keys(preview.roles).filter((role) => preview.roles[role] === column);
    const correct = (event) => {
      for (const role of own) corrections[role] = "";
      if (event.target.value) corrections[event.target.value] = `#${column + 1}`;
      run("Reading…", read);
    };
    const options = Object.entries(choices.roles).map(([role, means]) => html("option", { value: role, selected: role === own[0] }, means));
    const attributes = { "aria-label": `The role of ${heading || `column ${column + 1}`}`, "data-column": column, class: own.length ? "taken" : null };
    return html("select", { ...attributes, change: correct }, html("option", { value: "" }, "not used"), options);
  }

  async function check(task) {
    put(output);
    const source = fields.source.value;
    if (!fields.file.files.length) throw new FieldError("choose the file that your software exported", "file");
    if (source === "ladder" && !fields.ladder.files.length) throw new FieldError("add the ladder, or choose another source of measured indices", "ladder");
    if (!fields.phase.value.trim()) throw new FieldError("name the column: the verdicts depend on it", "phase");
    if (source === "one" && !fields.ri.value.trim()) throw new FieldError("type the peak's measured index", "ri");
    const values = await request(["file", "library", "peaks", ...(source === "ladder" ? ["ladder"] : [])]);
    values.self_calibrate = source === "self";
    if (source !== "one") values.ri = null;
    if (source !== "ladder") values.first_carbon = null;
    const data = await ask("rank", values, task);
    data.warnings = data.warnings.map(inPageTerms);
    const downloads = [downloadButton("Download xlsx", "xlsx", values), downloadButton("Download as a page", "html", values)];
    put(output, new RankingView(data, drawingsFromServer(), downloads).node);
    output.querySelector("h2").focus({ preventScroll: true });
    output.scrollIntoView();
    return `${counted(data.counts.peaks, "peak")} checked.`;
  }

  // The server keeps nothing, so a download sends the same request again.
  function downloadButton(label, ending, values) {
    const download = () => run("Writing the report…", async (task) => {
      button.textContent = "Writing…";
      try {
        const address = URL.createObjectURL(await (await post(`rank.${ending}`, values, task.signal)).blob());
        html("a", { href: address, download: `${values.file.name.replace(/\.\w+$/, "")}-checked.${ending}` }).click();
        setTimeout(() => URL.revokeObjectURL(address), 60000);
      } finally {
        button.textContent = label;
      }
      return "The report was downloaded.";
    });
    const button = html("button", { type: "button", click: download }, label);
    return button;
  }

  async function tryExample(task) {
    form.reset();
    corrections = {};
    for (const [name, file] of [["file", "export.txt"], ["ladder", "alkanes.csv"]]) {
      const transfer = new DataTransfer();
      transfer.items.add(new File([await (await fetch(`/examples/${file}`)).blob()], file));
      fields[name].files = transfer.files;
    }
    fields.phase.value = "HP-5MS";
    await read(task);
    return check(task);
  }

  form.querySelectorAll(".drop").forEach(acceptDrops);
  fields.file.addEventListener("change", () => {
    corrections = {};
    run("Reading…", read);
  });
  fields.sheet.addEventListener("change", () => fields.file.dispatchEvent(new Event("change")));
  for (const name of ["ladder", "peaks"]) fields[name].addEventListener("change", suggestSource);
  fields.source.addEventListener("change", showTypedIndex);
  form.querySelector(".example").addEventListener("click", () => run("Checking…", tryExample));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run("Checking…", async (task) => {
      if (!preview) await read(task);
      return check(task);
    });
  });
}

function inBase64(file, field) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(new FieldError(`${file.name} cannot be read; it may be a folder, or have changed since you chose it`, field));
    reader.readAsDataURL(file);
  });
}

function acceptDrops(zone) {
  const input = zone.querySelector("input");
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    zone.classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    const first = new DataTransfer();
    first.items.add(event.dataTransfer.files[0]);
    input.files = first.files;
    input.dispatchEvent(new Event("change"));
  });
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
