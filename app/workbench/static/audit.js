import { $, all, copyOf, deliver, explanation, keepCurrent, onFiles, upload } from "./common.js";

const findings = $("#findings");
let files = [];
const fields = () => ({ rules: $("#other-rules").value });

function announce(busy, saveable = false) {
  findings.ariaBusy = String(busy);
  $("#saving").hidden = !saveable;
  $("#headline").textContent = $("#findings .verdict").textContent;
}

const audit = keepCurrent({
  stale() {
    findings.replaceChildren(copyOf("#working"));
    announce(true);
  },
  ask: async () => (await upload("/audit", files, fields())).text(),
  show(html) {
    findings.innerHTML = html;
    announce(false, true);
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
$("#other-rules").addEventListener("change", () => files.length && audit());

for (const button of all("[data-download]")) {
  button.addEventListener("click", () => {
    const [asked, { rules }] = [files, fields()];
    deliver(
      "the findings",
      (cancel) => upload(`/audit/${button.dataset.download}`, asked, { rules }, { cancel }),
      () => files === asked && fields().rules === rules,
    );
  });
}
