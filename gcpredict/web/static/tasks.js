"use strict";
// Work that takes time: its progress, cancelling it, and a result that its inputs have left behind.

// Does `work` with a bar and a Cancel button in `status`.
async function watched(status, label, work, controller = new AbortController()) {
  const bar = html("progress", { "aria-label": label });
  const line = html("span", { class: "status" }, bar, label, button("Cancel", () => controller.abort()));
  // Quick work would only make it flicker.
  const timer = setTimeout(() => put(status, line), 150);
  const progress = ({ done, total }) => {
    if (total) Object.assign(bar, { max: total, value: done });
  };
  controller.signal.addEventListener("abort", () => {
    clearTimeout(timer);
    put(status, "Cancelled.");
  });
  put(status);
  try {
    const outcome = await work({ signal: controller.signal, progress });
    if (!controller.signal.aborted) put(status, html("span", { class: "unseen" }, outcome ?? ""));
  } catch (error) {
    if (!controller.signal.aborted) throw error;
  } finally {
    clearTimeout(timer);
    line.remove();
  }
}

// A function that runs one piece of a form's work at a time; a new one cancels the one before.
function taskRunner(form) {
  let running = null;
  return async (label, work) => {
    running?.abort();
    const own = (running = new AbortController());
    clearErrors(form);
    form.setAttribute("aria-busy", "true");
    await watched(form.querySelector(".status"), label, work, own).catch((error) => showError(form, error));
    if (running !== own) return;
    running = null;
    form.removeAttribute("aria-busy");
  };
}

// The server keeps nothing, so a download sends the request again. Each is a task of its own.
function downloadButton(label, route, fileName, valuesNow, whenSaved = () => {}) {
  const status = html("span", { class: "status", role: "status" });
  const save = async (task) => {
    const values = valuesNow();
    const address = URL.createObjectURL(await (await post(route, values, task.signal)).blob());
    html("a", { href: address, download: fileName }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60000);
    whenSaved(values);
    return `${fileName} was downloaded.`;
  };
  const start = button(label, async () => {
    start.disabled = true;
    await watched(status, "Writing…", save).catch((error) => put(status, html("span", { class: "error" }, sentence(error.message))));
    start.disabled = false;
  });
  return html("span", { class: "status" }, start, status);
}

// Where a form's result goes. It is marked stale while the form differs from what it was made of.
class ResultArea {
  constructor(form, node) {
    Object.assign(this, { form, node, shownInputs: null });
    this.banner = html("p", { class: "stale-note", role: "status" }, "The inputs have changed since this result was made.", button("Update it", () => form.requestSubmit()));
    for (const name of ["input", "change"]) form.addEventListener(name, () => this.compare());
  }

  // Taken when the work starts, since the form can be changed while it runs.
  inputs() {
    const settings = [...this.form.elements].filter((control) => control.name);
    const stateOf = (control) => control.files ? [...control.files].map((file) => [file.name, file.size, file.lastModified]) : [control.value, control.checked];
    return JSON.stringify(settings.map(stateOf));
  }

  show(inputs, ...children) {
    this.shownInputs = inputs;
    put(this.node, this.banner, html("div", { class: "result" }, children));
    this.compare();
  }

  clear() {
    this.shownInputs = null;
    put(this.node);
  }

  compare() {
    const isStale = this.shownInputs !== null && this.shownInputs !== this.inputs();
    this.banner.hidden = !isStale;
    this.node.classList.toggle("stale", isStale);
  }

  bringIntoView() {
    this.node.querySelector("h2").focus({ preventScroll: true });
    this.node.scrollIntoView();
  }
}
