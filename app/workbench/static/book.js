import { $, all, post, save, whileBusy } from "./common.js";

function openBook() {
  const label = encodeURIComponent($("#edition").value);
  $("#stand").ariaBusy = "true";
  $("#book").contentWindow.location.replace(`/rules/book/${label}`);
  $("#amend").search = `base=${label}`;
  history.replaceState(null, "", `?edition=${label}`);
}

$("#book").addEventListener("load", () => ($("#stand").ariaBusy = "false"));
$("#edition").addEventListener("change", openBook);
openBook();

for (const button of all("[data-download]")) {
  button.addEventListener("click", () =>
    whileBusy(button, async () => {
      await save(await post(`/rules/book/${button.dataset.download}`, { edition: $("#edition").value }));
    }),
  );
}
