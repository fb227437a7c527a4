"use strict";
// The user's files: dropping them, and putting them in a request.

// For each of the form's `fields`, a list of its files as the API takes them.
async function uploadsOf(form, fields, mostBytes) {
  const uploads = {};
  let size = 0;
  for (const field of fields) {
    uploads[field] = [];
    for (const file of form.elements[field].files) {
      if ((size += file.size) > mostBytes) {
        const limit = `the page takes ${mostBytes / 1e6} MB of files at most`;
        throw new FieldError(`${file.name} brings the files to ${Math.ceil(size / 1e6)} MB, and ${limit}. Use the gcpredict command for more`, field);
      }
      uploads[field].push({ name: file.name, data: await inBase64(file, field) });
    }
  }
  return uploads;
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
    setFiles(input, [...event.dataTransfer.files].slice(0, input.multiple ? undefined : 1));
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
}

function setFiles(input, files) {
  const transfer = new DataTransfer();
  files.forEach((file) => transfer.items.add(file));
  input.files = transfer.files;
}
