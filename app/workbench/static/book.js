import { $, all, deliver, post } from "./common.js";
import { ON_SITE, send } from "./transport.js";

let shown = "";

async function openBook() {
  const edition = $("#edition").value;
  const label = encodeURIComponent(edition);
  $("#stand").ariaBusy = "true";
  $("#amend").search = `base=${label}`;
  history.replaceState(null, "", `?edition=${label}`);
  let address = `/rules/book/${label}`;
  if (ON_SITE) {
    const book = await (await send(address)).blob();
    if (edition !== $("#edition").value) return;
    URL.revokeObjectURL(shown);
    address = shown = URL.createObjectURL(book);
  }
  $("#book").onload = () => ($("#stand").ariaBusy = "false");
  $("#book").contentWindow.location.replace(address);
}

const wanted = new URLSearchParams(location.search).get("edition");
if (all("#edition option").some(({ value }) => value === wanted)) $("#edition").value = wanted;
$("#edition").addEventListener("change", openBook);
openBook();

for (const button of all("[data-download]")) {
  button.addEventListener("click", () => {
    const edition = $("#edition").value;
    deliver(`the book of ${edition}`, (cancel) => post(`/rules/book/${button.dataset.download}`, { edition }, { cancel }));
  });
}
