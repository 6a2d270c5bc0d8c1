import { $, copyOf, explanation, keepCurrent, onFiles, upload } from "./common.js";

const findings = $("#findings");
let files = [];

function announce(busy) {
  findings.ariaBusy = String(busy);
  $("#headline").textContent = $("#findings .verdict").textContent;
}

const audit = keepCurrent({
  stale() {
    findings.replaceChildren(copyOf("#working"));
    announce(true);
  },
  ask: async () => (await upload("/audit", files)).text(),
  show(html) {
    findings.innerHTML = html;
    announce(false);
  },
  fail(error) {
    findings.replaceChildren(copyOf("#refused"), explanation(error));
    announce(false);
  },
});

onFiles($("#report"), (chosen) => {
  files = chosen;
  audit();
});
