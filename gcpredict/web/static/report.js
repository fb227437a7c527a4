"use strict";
// Shows the ranking that a self-contained report carries.

const reported = JSON.parse(document.getElementById("data").textContent);
const reportedDrawings = new Map(Object.entries(reported.pictures));
document.title = `${reported.name || "Candidates"}: hits checked by gcpredict`;
put(document.getElementById("report"), new RankingView(reported, async () => reportedDrawings).node);
