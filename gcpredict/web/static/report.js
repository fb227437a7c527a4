"use strict";
// Shows the ranking or the study that a self-contained report carries.

const reported = JSON.parse(document.getElementById("data").textContent);
const reportedDrawings = new Map(Object.entries(reported.pictures));
const ReportedView = reported.rows ? StudyView : RankingView;
put(document.getElementById("report"), new ReportedView(reported, async () => reportedDrawings).node);
document.title = `${document.querySelector("h2").textContent} · gcpredict`;
