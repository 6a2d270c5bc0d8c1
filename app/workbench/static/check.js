import {
  $, CHECK_STORE, all, explanation, failure, keepCurrent, onFiles, post, recall, remember, save, say, upload,
  whileBusy,
} from "./common.js";

const WORDS = { review: "needs review", "pass-with-waivers": "pass with waivers", error: "not checked", unanswered: "no result" };
const form = $("#form");
const result = $("#result");

// A piece of work is the joints of one file, each as text by field name. One with no id is
// filled with its pack's example. Work under other kinds of rules is put aside, not lost.
const newWork = (entries) => ({ joints: [entries], at: 0, name: "", remarks: [], whole: true });
let state = recall(CHECK_STORE) ?? {
  work: newWork({ rules: form.dataset.rules }), aside: {}, family: "", units: "us", paper: "letter",
};
let verdicts = []; // Never stored, since the rules may change before the next visit.
let redrawing = null;

const entries = () => state.work.joints[state.work.at];
const only = (record, test) => Object.fromEntries(Object.entries(record).filter(([name]) => test(name)));
const isProject = (name) => name.startsWith("project.");
const projectDetails = () => only(entries(), isProject);
const withProject = (joint) => ({ ...only(joint, (name) => !isProject(name)), ...projectDetails() });
const control = (name) => document.querySelector(`#form [name="${CSS.escape(name)}"]`);

const update = keepCurrent({
  stale() {
    remember(CHECK_STORE, state);
    result.ariaBusy = "true";
    $("#result .verdict")?.setAttribute("class", "verdict idle");
    $("#result .verdict b")?.replaceChildren("Checking…");
    for (const status of all("#result .status")) status.textContent = "…";
    setVerdict("");
    advise();
  },
  async ask() {
    const body = { entries: entries(), units: state.units, example: !("id" in entries()) };
    return (await post("/check/update", { ...body, redraw: Boolean(redrawing), add: redrawing?.add }, 20)).json();
  },
  show(answer) {
    if ("form" in answer) drawForm(answer);
    result.innerHTML = answer.result;
    result.ariaBusy = "false";
    markFields(answer.notes, answer.defaults);
    setVerdict(answer.verdict);
    advise();
  },
  fail(error) {
    result.replaceChildren(failure(error));
    result.ariaBusy = "false";
    markFields([], {});
    setVerdict("unanswered");
    $("#headline").textContent = "No result";
  },
});

const advise = keepCurrent({
  pause: 400,
  stale: () => $("#remedies")?.replaceChildren(),
  async ask() {
    if (verdicts[state.work.at] !== "fail") return "";
    return (await post("/check/remedies", { entries: entries(), units: state.units })).text();
  },
  show: (html) => $("#remedies")?.insertAdjacentHTML("beforeend", html),
  fail() {}, // Only advice is lost, and the next update reports whatever is wrong.
});

/** For a change to which fields there are. The old ones take no typing meanwhile. */
function redraw(options = {}) {
  redrawing = { focus: form.contains(document.activeElement) && document.activeElement.id, ...options };
  form.inert = true;
  update();
}

function drawForm(answer) {
  const unfolded = all("#form details[open]").map((details) => details.dataset.group);
  const { add, focus } = redrawing ?? {};
  const inPicker = $("#picker").contains(document.activeElement) && document.activeElement.id;
  state.work.joints[state.work.at] = answer.entries ?? entries();
  state.family = answer.family;
  remember(CHECK_STORE, state);
  $("#picker").innerHTML = answer.picker;
  form.innerHTML = answer.form;
  form.inert = false;
  redrawing = null;
  for (const details of all("#form details")) details.open ||= unfolded.includes(details.dataset.group);
  const added = add && $(`#add-${add}`)?.parentElement.previousElementSibling.querySelector("[name]");
  (added || document.getElementById(inPicker || focus))?.focus();
}

function markFields(notes, defaults) {
  for (const field of all("#form [name]")) {
    const own = notes.filter((note) => note.name === field.name);
    field.ariaInvalid = own.some((note) => note.error) ? "true" : null;
    document.getElementById(`${field.id}-fault`).innerHTML = own.map((note) => note.html).join("\n");
    if (own.length) field.closest("details")?.setAttribute("open", "");
    if (field.matches("input")) field.placeholder = defaults[field.name] ?? field.dataset.blank;
  }
}

function setVerdict(verdict) {
  verdicts[state.work.at] = verdict;
  const words = verdict ? all("#result .verdict :is(b, p)").map((line) => line.textContent) : ["Checking…"];
  $("#headline").textContent = words.slice(0, 2).join(": ");
  $("#headline").className = verdict;
  listJoints();
}

function listJoints() {
  const { joints, at, name, remarks, whole } = state.work;
  $("#opened").hidden = joints.length === 1 && !remarks.length;
  $("#file-name").textContent = name;
  const picker = $("#joint");
  picker.length = joints.length;
  joints.forEach((joint, index) => {
    const verdict = WORDS[verdicts[index]] ?? verdicts[index];
    const text = [joint.id, verdict?.toUpperCase(), joint.title].filter(Boolean).join(" · ");
    if (picker.options[index].text !== text) picker.options[index].text = text;
  });
  picker.selectedIndex = at;
  const counts = {};
  joints.forEach((_, index) => {
    const words = WORDS[verdicts[index]] ?? (verdicts[index] || "being checked");
    counts[words] = (counts[words] ?? 0) + 1;
  });
  $("#tally").textContent = Object.entries(counts).map(([words, count]) => `${words}: ${count}`).join(" · ");
  $("#remarks").replaceChildren(
    ...remarks.map((text) => Object.assign(document.createElement("li"), { textContent: text })),
  );
  $("#all-joints").hidden = joints.length === 1 || !whole;
}

/** The verdicts of the other joints. Only the one in the form can change meanwhile. */
const tally = keepCurrent({
  stale() {},
  async ask() {
    const { joints, at } = state.work;
    const known = (index) => verdicts[index] && verdicts[index] !== "unanswered";
    const due = [...joints.keys()].filter((index) => index !== at && !known(index));
    if (!due.length) return [];
    const found = await (await post("/check/verdicts", { joints: due.map((index) => joints[index]) })).json();
    return due.map((index, position) => [index, found[position]]);
  },
  show(found) {
    for (const [index, verdict] of found) verdicts[index] = verdict;
    listJoints();
  },
  fail: (error) => say(explanation(error)),
});

function beginWork() {
  verdicts = [];
  $("#units").value = state.units;
  $("#paper").value = state.paper;
  redraw();
  tally();
}

function undoably(words, change) {
  const before = structuredClone(state);
  change();
  say(words, () => {
    state = before;
    beginWork();
  });
}

/** Undoing after a later change would lose that change. */
const dropUndo = () => $("#notice-undo").hidden || say("");

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", ({ target }) => {
  entries()[target.name] = target.value;
  dropUndo();
  update();
});
form.addEventListener("click", ({ target }) => {
  const { add, remove, title } = target.dataset;
  if (add) redraw({ add });
  if (!remove) return;
  undoably(`${title} was removed.`, () => {
    state.work.joints[state.work.at] = only(entries(), (name) => !name.startsWith(remove));
    redraw({ focus: `add-${remove.split(".")[0]}` });
  });
});

$("#picker").addEventListener("change", ({ target }) => {
  const { family } = target.selectedOptions[0].dataset;
  dropUndo();
  if (state.family && family !== state.family) {
    state.aside[state.family] = state.work;
    state.work = state.aside[family] ?? newWork({ ...projectDetails(), rules: target.value });
    delete state.aside[family];
    state.family = family;
    if (entries().rules.split("@")[0] !== target.value.split("@")[0]) entries().rules = target.value;
    beginWork();
  } else {
    entries().rules = target.value;
    redraw();
  }
});

$("#joint").addEventListener("change", ({ target }) => {
  const { work } = state;
  work.joints[target.selectedIndex] = withProject(work.joints[target.selectedIndex]);
  work.at = target.selectedIndex;
  redraw();
  tally();
});

$("#units").addEventListener("change", ({ target }) => {
  state.units = target.value;
  redraw();
});
$("#paper").addEventListener("change", ({ target }) => {
  state.paper = target.value;
  remember(CHECK_STORE, state);
});

$("#example").addEventListener("click", () =>
  undoably("The form now holds the example.", () => {
    state.work = newWork({ rules: entries().rules });
    beginWork();
  }),
);

onFiles($("#open"), (files) =>
  whileBusy($("#open").parentElement, async () => {
    const opened = await (await upload("/check/open", files)).json();
    undoably(`Opened ${opened.name}.`, () => {
      state.work = { ...opened, at: 0 };
      beginWork();
    });
  }),
);

for (const button of all("[data-download]")) {
  button.addEventListener("click", () =>
    whileBusy(button, async () => {
      const format = button.dataset.download;
      const whole = "all" in button.dataset;
      if (!whole && format !== "toml" && verdicts[state.work.at] === "error") {
        return say("There is no report until the inputs are corrected.");
      }
      const joints = whole ? state.work.joints.map(withProject) : [entries()];
      await save(await post(`/check/download/${format}`, { joints, units: state.units, paper: state.paper }));
    }),
  );
}

result.addEventListener("click", (event) => {
  const { retry, field, value } = event.target.dataset;
  if (retry !== undefined) update();
  if (!field) return;
  event.preventDefault();
  if (value === undefined) return control(field).focus();
  undoably(`${field} is now ${value}.`, () => {
    entries()[field] = value;
    redraw({ focus: "result" });
  });
});

beginWork();
