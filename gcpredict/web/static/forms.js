"use strict";
// Sending a form to the API, and showing its errors.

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
async function ask(route, values, task, showPartial = () => {}) {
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
      if (event.partial) showPartial(event.partial);
      else task.progress(event.progress);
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

function clearErrors(form) {
  form.querySelectorAll(".error").forEach((node) => node.remove());
  for (const control of form.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

function showError(form, error) {
  const control = [...form.elements].find((each) => each.name && each.name === error.field?.replace(/^files$/, "file"));
  const field = control?.closest(".field");
  const message = html("p", { class: "error", role: "alert", id: `${form.id}-error` }, sentence(error.message));
  if (!field || field.closest("[hidden]")) {
    form.querySelector(".actions").before(message);
    return;
  }
  field.append(message);
  field.closest("details")?.setAttribute("open", "");
  control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-describedby", message.id);
  control.focus();
}
