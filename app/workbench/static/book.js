import { $, all, post, save, whileBusy } from "./common.js";

$("#edition").addEventListener("change", ({ target }) => {
  const label = encodeURIComponent(target.value);
  $("#book").contentWindow.location.replace(`/rules/book/${label}`);
  $("#amend").search = `base=${label}`;
  history.replaceState(null, "", `?edition=${label}`);
});

for (const button of all("[data-download]")) {
  button.addEventListener("click", () =>
    whileBusy(button, async () => {
      await save(await post(`/rules/book/${button.dataset.download}`, { edition: $("#edition").value }));
    }),
  );
}
