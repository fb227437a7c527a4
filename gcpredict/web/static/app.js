"use strict";
// Starts the three views, and shows the one that the address names.

const UNITS = { "": "As the file says", min: "Minutes", s: "Seconds" };
const SHARED_OPTIONS = {
  derivatize: { "": "None", tms: "TMS", "tms+nh": "TMS, also of NH", "meox-tms": "MeOX-TMS", tbdms: "TBDMS" },
  scale: { "": "n-Alkanes", fame: "FAME", fiehn: "Fiehn", lee: "Lee (PAH)" },
  time_unit: UNITS,
  ladder_unit: UNITS,
};

function showView() {
  const links = [...document.querySelectorAll("nav a")];
  const current = links.find((link) => link.hash === location.hash) ?? links[0];
  for (const link of links) {
    document.getElementById(`${link.hash.slice(1)}-view`).hidden = link !== current;
    if (link === current) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  document.title = `${current.textContent} · gcpredict`;
}

async function start() {
  for (const [name, options] of Object.entries(SHARED_OPTIONS)) {
    for (const select of document.getElementsByName(name)) {
      put(select, Object.entries(options).map(([value, label]) => html("option", { value }, label)));
    }
  }
  // A file dropped beside its box would otherwise replace the page.
  for (const name of ["dragover", "drop"]) {
    addEventListener(name, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  }
  addEventListener("hashchange", showView);
  showView();
  startPredict();
  startPlan();
  const choices = await (await fetch("/api/choices")).json();
  const columns = choices.phases.flatMap((phase) => [phase.name, ...phase.aliases].map((value) => html("option", { value }, phase.chemistry)));
  put(document.getElementById("phase-names"), columns);
  new HitsView(choices);
  document.body.dataset.ready = "";
}

start();
