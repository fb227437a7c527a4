"use strict";
// Sending a form to the API, with its progress and its errors.

class FieldError extends Error {
  constructor(message, field) {
    super(message);
    this.field = field;
  }
}

async function post(route, values, signal, accept = "application/json") {
  const headers = { "Content-Type": "application/json", Accept: accept };
  let response;
  try {
    response = await fetch(`/api/${route}`, { method: "POST", headers, body: JSON.stringify(values), signal });
  } catch (error) {
    throw signal?.aborted ? error : new FieldError("gcpredict is not answering. Start it again with gcpredict serve");
  }
  if (response.ok) return response;
  const { error, field } = await response.json();
  throw new FieldError(error, field);
}

// The result of a request whose reply is a line of JSON for each event.
async function ask(route, values, task) {
  const response = await post(route, values, task.signal, "application/x-ndjson");
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = part.value.split("\n");
    lines[0] = pending + lines[0];
    pending = lines.pop();
    for (const event of lines.map((line) => JSON.parse(line))) {
      if (event.error) throw new FieldError(event.error, event.field);
      if (event.result) return event.result;
      task.progress(event.progress);
    }
  }
  throw new FieldError("gcpredict stopped before it had finished");
}

function formValues(form) {
  const values = {};
  for (const control of form.elements) {
    if (!control.name || control.type === "file") continue;
    values[control.name] = control.type === "checkbox" ? control.checked : control.value;
  }
  return values;
}

// The API's messages name the command's flags; here they are named as the page labels them.
const FLAG_NAMES = [
  [/\. Choose (one|the column) with --\S+( \S+=NAME)?/g, ". Choose it under “How the file was read”"],
  [/; --ri-column chooses a column/g, ""],
  [/Give --ladder, or --self-calibrate if there is none/g, "Add a ladder, or choose to estimate the indices from the hits"],
  [/--time-unit and --ladder-unit/g, "“Times of the peaks” and “Times of the ladder”"],
  [/--first-carbon( N)?/g, "“First alkane of the ladder”"],
  [/--peaks/g, "a “Peak table”"],
  [/--ladder\b(?!-)/g, "a ladder"],
  [/--ri\b(?!-)/g, "a typed index"],
  [/with --measured-with/g, "with the command gcpredict simulate --measured-with"],
  [/--scale/g, "“Index scale”"],
  [/--sheet/g, "“Worksheet”"],
  [/--phase/g, "“Column”"],
];

function inPageTerms(message) {
  return FLAG_NAMES.reduce((text, [flag, name]) => text.replace(flag, name), message);
}

function clearErrors(form) {
  form.querySelectorAll(".error").forEach((node) => node.remove());
  for (const control of form.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

function showError(form, error) {
  const control = error.field ? form.elements.namedItem(error.field) : null;
  const named = [...form.querySelectorAll("[data-field]")].find((each) => each.dataset.field === error.field);
  const field = control?.closest(".field") ?? named;
  const message = html("p", { class: "error", role: "alert", id: `${form.id}-error` }, sentence(inPageTerms(error.message)));
  if (!field || field.closest("[hidden]")) {
    form.querySelector(".actions").before(message);
    return;
  }
  field.append(message);
  field.closest("details")?.setAttribute("open", "");
  control?.setAttribute("aria-invalid", "true");
  control?.setAttribute("aria-describedby", message.id);
  control?.focus();
}

// A function that runs one piece of a form's work at a time; a new one cancels the one before.
function taskRunner(form) {
  const status = form.querySelector(".status");
  let running = null;
  return async (label, work) => {
    running?.abort();
    const own = (running = new AbortController());
    const bar = html("progress", { "aria-label": label });
    const words = html("span", {}, label);
    // Quick work would only make it flicker.
    const timer = setTimeout(() => running === own && put(status, bar, words), 150);
    const progress = ({ done, total }) => {
      Object.assign(bar, { max: total, value: done });
      words.textContent = `${label} ${done.toLocaleString("en")} of ${total.toLocaleString("en")}`;
    };
    clearErrors(form);
    form.setAttribute("aria-busy", "true");
    let outcome = "";
    try {
      outcome = await work({ signal: own.signal, progress });
    } catch (error) {
      if (running === own) showError(form, error);
    }
    clearTimeout(timer);
    if (running !== own) return;
    put(status, html("span", { class: "unseen" }, outcome ?? ""));
    form.removeAttribute("aria-busy");
  };
}
