import {
  $, all, copyOf, deliver, element, explanation, failure, keepCurrent, onFiles, post, reachable, saveBlob, say, upload,
  whileBusy,
} from "./common.js";
import { createEditor, markFaults } from "./editor.js";
import { Store } from "./store.js";
import { explainSymbols } from "./symbols.js";
import { ON_SITE } from "./transport.js";
import { store as frames } from "./work.js";

const DOCUMENTS = { changes: "Ballot", impact: "Impact" };
const FORMAT = ON_SITE ? "html" : "pdf";
const labelOf = (text) => /^\s*pack\s+([\w-]+)\s+edition\s+([\d.]+)/m.exec(text)?.slice(1).join("-") ?? "draft";
const store = new Store("treenail-draft-2", "treenail-draft-1", (old) => [[labelOf(old.text), old]]);
const state = store.open() ?? { text: "", pane: "clauses", baseline: "", sweep: "", tried: "example", opened: null };
const editor = createEditor($("#editor"), state.text);
const knowSymbols = explainSymbols(editor, goTo);
const pane = $("#pane");
const works = { example: null, check: frames.open(), opened: state.opened };
let base = "";
let label = "";

const ask = async (action, body) => (await post(`/rules/draft/${action}`, body)).json();
function request() {
  const { joints = [], shared, files } = (state.pane === "impact" && works[state.tried]) || {};
  return { text: state.text, pane: state.pane, baseline: state.baseline, sweep: state.sweep, joints, shared, files };
}
const typeset = () => state.pane === "clauses" && $("#pane .typeset");

const review = keepCurrent({
  pause: 300,
  stale() {
    if (state.text) store.save(state, labelOf(state.text));
    $("#try").disabled = true;
    pane.ariaBusy = "true";
    $("#faults .count")?.replaceChildren("Checking…");
    $("#faults .count")?.setAttribute("class", "count");
    // Typeset text may lag behind the typing. A result may not.
    if (!typeset()) pane.replaceChildren(copyOf("#working"));
  },
  ask: () => (state.text.trim() ? ask("review", request()) : null),
  show(answer) {
    pane.ariaBusy = "false";
    $("#faults").innerHTML = answer?.faults ?? "";
    markFaults(editor, answer?.marks ?? []);
    knowSymbols(answer?.symbols ?? []);
    $("#outdated").hidden = !(answer && !answer.pane && typeset());
    if (!answer) pane.replaceChildren(copyOf("#blank"));
    else if (answer.pane) showPane(answer);
    else if (!typeset()) pane.replaceChildren(copyOf("#unreadable"));
  },
  fail(error) {
    pane.ariaBusy = "false";
    $("#outdated").hidden = true;
    $("#faults").replaceChildren();
    pane.replaceChildren(failure(error));
  },
});

function showPane(answer) {
  pane.innerHTML = answer.pane;
  reachable(pane);
  ({ base, label } = answer);
  $("#try").disabled = false;
  const chosen = $("#inherited").value;
  $("#inherited").innerHTML = answer.inherited ?? "<option>No inherited clauses</option>";
  $("#inherited").value = chosen;
  $("#inherited").selectedIndex = Math.max(0, $("#inherited").selectedIndex);
  $("#inherited").disabled = $("#copy-in").disabled = !base;
  $("#baseline option").text = `The edition that it starts from${answer.origin && `: ${answer.origin}`}`;
  followCursor();
}

function followCursor() {
  const clauses = all("#pane .typeset");
  const current = clauses.findLast((clause) => clause.dataset.from <= editor.getCursor().line + 1) ?? clauses[0];
  if (!current || current.ariaCurrent) return;
  for (const clause of clauses) clause.ariaCurrent = clause === current ? "true" : null;
  const { offsetTop, offsetHeight } = current;
  const inView = offsetTop < pane.scrollTop + pane.clientHeight / 2 && offsetTop + offsetHeight > pane.scrollTop + 80;
  if (!inView) pane.scrollTop = offsetTop - 10;
}

function showSettings() {
  $(`#panes [value="${state.pane}"]`).checked = true;
  $("#pdf").textContent = `${DOCUMENTS[state.pane] ?? "Rule book"} as ${FORMAT.toUpperCase()}`;
  $("#comparing").hidden = !(state.pane in DOCUMENTS);
  $("#trying").hidden = state.pane !== "impact";
  $("#outdated").hidden = true;
  const names = { example: "The example joint", check: "Those on the Check screen", opened: works.opened?.name };
  const offered = Object.keys(works).filter((name) => name === "example" || works[name]);
  if (!offered.includes(state.tried)) state.tried = "example";
  $("#joints").replaceChildren(...offered.map((name) => new Option(names[name], name, false, name === state.tried)));
  const remarks = (state.pane === "impact" && works[state.tried]?.remarks) || [];
  $("#remarks").replaceChildren(...remarks.map((textContent) => element("li", { textContent })));
  $("#remarks").hidden = !remarks.length;
  review();
}

/** The editor's own history undoes this too. A draft that gives way to `another` is kept. */
function replaceText(text, words, another = true) {
  const before = state.text;
  if (another) store.begin();
  pane.replaceChildren();
  editor.setValue(text);
  editor.focus();
  if (before.trim()) say(words, () => editor.setValue(before));
}

function goTo(line) {
  editor.setCursor(line - 1, 0);
  editor.scrollIntoView(null, 120);
  editor.focus();
}

editor.on("changes", () => {
  state.text = editor.getValue();
  if (!$("#notice-undo").hidden) say("");
  review();
});
editor.on("cursorActivity", followCursor);

$("main").addEventListener("click", ({ target }) => {
  if (target.dataset.line) goTo(Number(target.dataset.line));
  if ("retry" in target.dataset) review();
});

for (const [selector, setting] of [["#panes", "pane"], ["#baseline", "baseline"], ["#joints", "tried"], ["#sweep", "sweep"]]) {
  if (setting !== "pane") $(selector).value = state[setting];
  $(selector).addEventListener("input", ({ target }) => {
    state[setting] = target.value;
    showSettings();
  });
}

const onPress = (selector, job) => $(selector).addEventListener("click", () => whileBusy($(selector), job));

onPress("#save", () => saveBlob(new Blob([state.text]), `${labelOf(state.text)}.rules`));
onPress("#pdf", () => {
  const body = request();
  const ask = (cancel) => post(`/rules/draft/${FORMAT}`, body, { cancel });
  return deliver("the document", ask, () => state.text === body.text);
});
onPress("#try", () => {
  sessionStorage.setItem("treenail-trial", JSON.stringify({ label, text: state.text }));
  location.assign($("#try").dataset.address);
});
store.offer((kept) => {
  Object.assign(state, kept);
  works.opened = state.opened;
  editor.setValue(state.text);
  editor.clearHistory();
  showSettings();
});
onPress("#tidy", async () => {
  const sent = state.text;
  const { text } = await ask("tidy", { text: sent });
  if (state.text !== sent) say("The draft changed meanwhile, so it was not tidied.");
  else if (text === sent) say("The draft is in the standard layout already.");
  else replaceText(text, "The draft is now in the standard layout.", false);
});
onPress("#copy-in", async () => {
  const { value: clause } = $("#inherited");
  if (!clause) return say("Choose a clause from the list beside this button.");
  const { text } = await ask("replacement", { base, clause });
  const last = editor.lastLine();
  editor.replaceRange(`\n${text}\n`, { line: last });
  goTo(last + 2);
});

onFiles($("#open"), (files) =>
  whileBusy($("#open").parentElement, async () => {
    const { text } = await (await upload("/rules/draft/open", files)).json();
    replaceText(text, `Opened ${files[0].name}.`);
  }),
);
onFiles(
  $("#open-joints"),
  (files) =>
    whileBusy($("#open-joints").parentElement, async () => {
      works.opened = state.opened = await (await upload("/check/open", files, { apart: "yes" })).json();
      state.tried = "opened";
      showSettings();
    }),
  false,
);

const dialog = $("#start");
const start = $("#start form");
const listClauses = keepCurrent({
  stale: () => $("#start-clause").replaceChildren(),
  ask: async () => (await post("/rules/draft/clauses", { base: $("#start-base").value })).text(),
  show: (options) => ($("#start-clause").innerHTML = options),
  fail: (error) => $("#start-fault").replaceChildren(explanation(error)),
});

function offerStart() {
  dialog.showModal();
  listClauses();
}

start.addEventListener("change", ({ target }) => {
  $("#start-fault").replaceChildren();
  for (const field of all("#start [data-for]")) field.hidden = !field.dataset.for.includes(start.elements.kind.value);
  if (target.name === "base") listClauses();
});
start.addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    const { text } = await ask("start", Object.fromEntries(new FormData(start)));
    dialog.close();
    replaceText(text, "A new draft was started.");
  } catch (error) {
    $("#start-fault").replaceChildren(explanation(error));
  }
});
$("#start-cancel").addEventListener("click", () => dialog.close());
$("#new").addEventListener("click", offerStart);

const wanted = new URLSearchParams(location.search).get("base");
if (wanted) {
  $("#start-base").value = wanted;
  history.replaceState(null, "", location.pathname);
}
showSettings();
if (wanted || !state.text.trim()) offerStart();
