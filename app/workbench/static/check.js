// The Check screen: the form of one joint, its result, and what is done to the frame.

import {
  $, all, deliver, element, encoded, explanation, failure, keepCurrent, onFiles, post, reachable, requireSmall, say,
  upload, whileBusy,
} from "./common.js";
import { FrameTable } from "./frame-table.js";
import { Editing, about, hasModel, isShared, newWork, only, store, whole } from "./work.js";

const form = $("#form");
const result = $("#result");
const sheet = $("#sheet");
const packOf = (label) => label.split("@")[0];
// A joint that is `fresh` is filled with its pack's example.
const example = () => ({ rules: form.dataset.rules, fresh: "yes" });

const editing = new Editing(store.open() ?? newWork({ joints: [example()] }), showWork);
const table = new FrameTable(editing, (index) => "fresh" in editing.joint || choose(index), chooseEnd);
let view = "joint";
let redrawing = null;
let verdict = "";
let families = {};
let oneJoint = "";

function request() {
  const { joints, ...rest } = about(editing.work, [editing.at]);
  return { entries: joints[0], ...rest };
}

const update = keepCurrent({
  stale() {
    editing.save();
    result.ariaBusy = "true";
    $("#result .verdict")?.setAttribute("class", "verdict idle");
    $("#result .verdict b")?.replaceChildren("Checking…");
    for (const status of all("#result .status")) status.textContent = "…";
    setVerdict("");
    table.refresh();
  },
  async ask() {
    const { joint } = editing;
    const options = { view, example: "fresh" in joint || !("id" in joint), redraw: Boolean(redrawing), add: redrawing?.add };
    return (await post("/check/update", { ...request(), ...options }, { seconds: 20 })).json();
  },
  show(answer) {
    if ("form" in answer) drawForm(answer);
    result.innerHTML = answer.result;
    result.ariaBusy = "false";
    for (const cell of all("#result tr[data-check] > td:first-child")) {
      cell.replaceChildren(element("button", { type: "button", className: "link", title: `${cell.textContent}: show the working` }, cell.textContent));
    }
    reachable(result);
    markFields(answer.notes, answer.defaults);
    showDetail(answer);
    light();
    table.put(answer.row);
    table.refresh();
    setVerdict(answer.verdict);
  },
  fail(error) {
    result.replaceChildren(failure(error));
    result.ariaBusy = "false";
    markFields([], {});
    table.put({ verdict: "unanswered" });
    setVerdict("unanswered");
    $("#headline").textContent = "No result";
  },
});

const advise = keepCurrent({
  pause: 400,
  stale: () => $("#remedies")?.replaceChildren(),
  ask: async () => (["fail", "review"].includes(verdict) ? (await post("/check/remedies", request())).text() : ""),
  show: (html) => $("#remedies")?.insertAdjacentHTML("beforeend", html),
  fail() {}, // Only advice is lost, and the next update reports whatever is wrong.
});

/** For a change to which fields there are. The old ones take no typing meanwhile. */
function redraw(options = {}) {
  if (view === "model" && !hasModel(editing.work)) view = "joint";
  redrawing = { focus: form.contains(document.activeElement) && document.activeElement.id, ...options };
  form.inert = true;
  $(`#views [value="${view}"]`).checked = true;
  $("#picker").hidden = $("#supplied").hidden = view !== "joint";
  const framed = hasModel(editing.work);
  $('#views [value="model"]').parentElement.hidden = !framed;
  $('#views [value="joint"] + span').textContent = framed ? "Detail" : "Joint";
  $("#add-joint").textContent = framed ? "Add a detail" : "Add a joint";
  $("#this-joint").hidden = framed;
  update();
}

function drawForm(answer) {
  const unfolded = all("#form details[open]").map((details) => details.dataset.group);
  const { add, focus, select } = redrawing ?? {};
  const inPicker = $("#picker").contains(document.activeElement) && document.activeElement.id;
  editing.work.joints[editing.at] = answer.entries ?? editing.joint;
  editing.work.shared = answer.shared ?? editing.work.shared;
  editing.save();
  families = answer.families;
  $("#picker").innerHTML = answer.picker;
  form.innerHTML = answer.form;
  form.inert = false;
  redrawing = null;
  reachable(form);
  for (const details of all("#form details")) details.open ||= unfolded.includes(details.dataset.group);
  const added = add && $(`#add-${add}`)?.parentElement.previousElementSibling.querySelector("[name]");
  const field = added || document.getElementById(inPicker || focus);
  field?.focus();
  if (select) field?.select();
}

function markFields(notes, defaults) {
  for (const field of all("#form [name]")) {
    const own = notes.filter((note) => note.name === field.name);
    field.ariaInvalid = own.some((note) => note.error) ? "true" : null;
    document.getElementById(`${field.id}-fault`).innerHTML = own.map((note) => note.html).join("\n");
    if (own.length) field.closest("details")?.setAttribute("open", "");
    if ("blank" in field.dataset) field.placeholder = defaults[field.name] ?? field.dataset.blank;
  }
}

/** What the frame gives a detail, and the joints that could be split off from it. */
function showDetail({ supplied = "", joints = [] }) {
  $("#supplied").innerHTML = supplied;
  $("#splitting").hidden = joints.length < 2;
  $("#one-joint").replaceChildren(...joints.map((id) => new Option(id, id, false, id === oneJoint)));
}

/** Lights the dimension of the field in focus, and says what that field is. */
function light() {
  const field = form.contains(document.activeElement) ? document.activeElement : null;
  for (const part of all("#result [data-keys]")) part.classList.toggle("lit", part.dataset.keys.split(" ").includes(field?.name));
  $("#hint").textContent = (field && document.getElementById(`${field.id}-about`)?.textContent) || "";
}

function setVerdict(found) {
  verdict = found;
  const words = verdict ? all("#result .verdict :is(b, p)").map((line) => line.textContent) : ["Checking…"];
  $("#headline").textContent = words.slice(0, 2).join(". ");
  $("#headline").className = verdict;
  advise();
}

function showWork() {
  $("#units").value = editing.work.units;
  $("#paper").value = editing.work.paper;
  redraw();
  table.reveal();
}

function choose(index, options) {
  editing.at = index;
  view = "joint";
  redraw(options);
  table.reveal();
}

/** An end with no detail gets one of its own, which can then be widened. */
function chooseEnd({ id, form: index, member, into }) {
  if (form.inert || (index === null && $("#picture").matches(".stale"))) return;
  oneJoint = id;
  if (index !== null) return choose(Math.max(0, editing.work.joints.findIndex(({ id: mark }) => mark === table.markOf(index))));
  const quoted = (name) => (/[,"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name);
  const rules = into === "support" ? "by-others" : form.dataset.rules;
  const detail = { id: editing.freeMark("D0"), title: "", members: quoted(member), into: quoted(into), rules, fresh: "yes" };
  insert(detail, `${id} had no detail. One was added, with example values to replace.`);
}

// The form

/** A bare number is kept with the unit that its field shows, so that other units cannot change it. */
function withUnit({ value, dataset: { unit } }) {
  const bare = /^[-+−]?[\d\s.,/¼-¾⅐-⅞-]+$/.test(value.trim()) && /[\d¼-¾⅐-⅞]/.test(value);
  return unit && bare ? `${value.trim()} ${unit}` : value;
}

form.addEventListener("focusin", light);
form.addEventListener("focusout", ({ target }) => {
  if (target.dataset.unit) target.value = withUnit(target);
  queueMicrotask(light);
});
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", async ({ target }) => {
  if (target.type === "file") return "export" in target.dataset ? whileBusy(form, () => takeExport([...target.files], target.name)) : attach(target);
  editing.remember("", target.name);
  for (const joint of target.name === "id" ? editing.work.joints : []) {
    if (joint["split-off"] === editing.joint.id) joint["split-off"] = target.value;
  }
  (isShared(target.name) ? editing.work.shared : editing.joint)[target.name] = withUnit(target);
  if (target.matches('select:is([name^="table.columns."], [name="forces.member"])')) redraw();
  else update();
});

async function attach({ name: field, files: [file] }) {
  if (!file) return;
  const { work, at } = editing;
  await whileBusy(form, async () => {
    requireSmall([file]);
    const content = encoded(new Uint8Array(await file.arrayBuffer()));
    if (work !== editing.work || at !== editing.at) return;
    editing.remember();
    editing.attach(field, file.name, content);
    redraw();
  });
}

const contentsOf = async (files) =>
  Object.fromEntries(await Promise.all(files.map(async (file) => [file.name, encoded(new Uint8Array(await file.arrayBuffer()))])));

/** Puts newly exported files in place of the project's, and says what changed. False if they are none such. */
async function takeExport(files, field = "") {
  if (!files.length) return false;
  requireSmall(files);
  const before = structuredClone(whole(editing.work));
  const unchanged = (then) => JSON.stringify(whole(editing.work)) === JSON.stringify(then);
  const { changes, ...taken } = await (await post("/check/export", { ...before, added: await contentsOf(files), field })).json();
  if (!changes) return false;
  if (!unchanged(before)) throw new Error("The project changed while these files were read, so they were not taken. Choose them again.");
  const opening = `Took in ${files.map(({ name }) => name).join(", ")}.`;
  const tell = (lines) => say(element("div", {}, opening, element("ul", {}, ...lines.map((line) => element("li", {}, line)))), () => $("#undo").click());
  editing.remember();
  editing.show({ ...editing.work, ...taken }, Math.min(editing.at, taken.joints.length - 1));
  tell([...changes, "Comparing the verdicts…"]);
  const after = whole(editing.work);
  const { work } = editing;
  const moved = await (await post("/check/moved", { ...after, before }, { long: true })).json();
  if (work === editing.work && $("#notice-text").textContent.startsWith(opening)) tell([...changes, ...moved]);
  return true;
}

form.addEventListener("click", ({ target }) => {
  const { add, remove, title, detach } = target.dataset;
  const { work } = editing;
  if (add) {
    editing.remember();
    redraw({ add });
  } else if (detach) {
    editing.remember("The file was removed.");
    if (detach === "table.file") work.shared = only(work.shared, (name) => !name.startsWith("table."));
    editing.attach(detach);
    redraw();
  } else if (remove) {
    editing.remember(`${title} was removed.`);
    const without = (entries) => only(entries, (name) => !name.startsWith(remove));
    if (isShared(remove)) work.shared = without(work.shared);
    else work.joints[editing.at] = without(editing.joint);
    redraw({ focus: `add-${remove.split(".")[0]}` });
  }
});

$("#views").addEventListener("change", ({ target }) => {
  view = target.value;
  redraw();
});

/** Joints of one kind are checked under the same rules. */
function adopt(label, family) {
  const alike = editing.work.joints.filter(({ rules }) => families[packOf(rules)] === family);
  const moved = alike.filter(({ rules }) => rules !== label);
  const which = moved.length === 1 ? `${moved[0].id} is` : `${moved.length} joints are`;
  editing.remember(moved.length ? `${which} now checked under ${label}.` : `No joint here is of the kind that ${label} checks.`);
  for (const joint of moved) joint.rules = label;
}

$("#picker").addEventListener("change", ({ target }) => {
  const { family } = target.selectedOptions[0].dataset;
  const { id, title, rules } = editing.joint;
  const present = families[packOf(rules)];
  if (present === family) {
    adopt(target.value, family);
  } else if (present) {
    editing.remember(`${id} is now another kind of joint, and starts from that example.`);
    const place = hasModel(editing.work) ? only(editing.joint, (name) => ["members", "into", "split-off"].includes(name)) : {};
    editing.work.joints[editing.at] = { id, title: title ?? "", ...place, rules: target.value, fresh: "yes" };
  } else {
    editing.remember();
    editing.joint.rules = target.value;
  }
  redraw();
});

for (const setting of ["units", "paper"]) {
  $(`#${setting}`).addEventListener("change", ({ target }) => {
    editing.work[setting] = target.value;
    redraw();
  });
}

// The frame

function insert(joint, words) {
  editing.remember(words);
  editing.work.joints.splice(editing.at + 1, 0, joint);
  choose(editing.at + 1, { focus: "field-id", select: true });
}

/** A joint must have its example before it is left, or its row would have no inputs. */
const settled = (action) => () => form.inert || action();

$("#add-joint").onclick = settled(() => {
  const { joints } = editing.work;
  const newest = $("#kind").value;
  const rules = joints.find((joint) => families[packOf(joint.rules)] === packOf(newest))?.rules ?? newest;
  editing.at = joints.length - 1;
  const [mark, noun] = hasModel(editing.work) ? ["D0", "detail"] : ["J0", "joint"];
  insert({ id: editing.freeMark(mark), title: "", rules, fresh: "yes" }, `A ${noun} was added, with example values to replace.`);
});
$("#copy-joint").onclick = settled(() => insert({ ...editing.joint, id: editing.freeMark(editing.joint.id ?? "J0") }, ""));
$("#rename-joint").onclick = settled(() => choose(editing.at, { focus: "field-id", select: true }));
$("#delete-joint").onclick = settled(() => {
  const { work, joint } = editing;
  const rest = work.joints.filter((other) => other !== joint && other["split-off"] !== joint.id);
  if (!rest.length) return;
  editing.remember("split-off" in joint ? `${joint.id} follows its detail again.` : `${joint.id} was deleted.`);
  work.joints = rest;
  choose(Math.min(editing.at, rest.length - 1));
});
$("#split").onclick = settled(() => {
  const { id: detail, rules } = editing.joint;
  const id = $("#one-joint").value;
  editing.remember(`${id} is split off. It follows ${detail} in all that is left empty.`);
  editing.work.joints.splice(editing.at + 1, 0, { id, rules, "split-off": detail });
  choose(editing.at + 1);
});

const settings = () => ({ units: editing.work.units, paper: editing.work.paper });
$("#example").onclick = () => {
  view = "joint";
  editing.replace(newWork({ joints: [example()], ...settings() }), "A new project was started.");
};
store.offer((work) => editing.resume(work));

onFiles($("#open"), (files) =>
  whileBusy($("#open").parentElement, async () => {
    if (files.every(({ name }) => /\.rules(\.txt)?$/i.test(name))) return bringRules(files);
    const tables = files.every(({ name }) => /\.(csv|tsv|txt|xlsx)$/i.test(name));
    if (tables && (hasModel(editing.work) || editing.work.shared["table.file"]) && (await takeExport(files))) return;
    const opened = await (await upload("/check/open", files, { apart: "yes" })).json();
    view = tables && hasModel(opened) ? "model" : "joint";
    editing.replace(newWork({ ...opened, ...settings() }), `Opened ${opened.name}.`);
  }),
);

async function bringRules(files) {
  requireSmall(files);
  const contents = await contentsOf(files);
  editing.remember("The rules now travel with this project. Choose them under “Rules”.");
  editing.work.files = { ...editing.work.files, ...contents };
  redraw();
}

// Downloads

function download(format, one = false) {
  const [suffix, summary] = format.split(" ");
  const { work, at } = editing;
  if (!work.whole && !one && !confirm("Some joints of the file were not opened, and this download lacks them. Go on?")) return;
  const body = { ...(one ? about(work, [at]) : whole(work)), paper: work.paper, schedule: work.schedule, summary: Boolean(summary) };
  const asked = JSON.stringify(work);
  const long = ["html", "pdf"].includes(suffix) && (body.joints.length > 3 || hasModel(work));
  deliver(
    suffix === "project" ? "the project's files" : `the ${suffix.toUpperCase()} of ${one ? work.joints[at].id : "the frame"}`,
    (cancel) => post(`/check/download/${suffix}`, body, { cancel, long }),
    () => JSON.stringify(editing.work) === asked,
  );
}

$("#issue").onclick = () => download($("#format").value);
for (const button of all("[data-download]")) button.onclick = () => download(button.dataset.download, "one" in button.dataset);

// The result

let sheetJob = null;

/** The dialog is modal, so the inputs cannot change while it is open. */
async function openSheet(title, address, more = {}) {
  const job = (sheetJob = new AbortController());
  $("#sheet-title").textContent = title;
  $("#sheet-body").replaceChildren(element("p", {}, element("label", {}, "Working… ", element("progress"))));
  sheet.showModal();
  try {
    const html = await (await post(address, { ...request(), ...more }, { cancel: job.signal })).text();
    if (job === sheetJob) $("#sheet-body").innerHTML = html;
    reachable(sheet);
  } catch (error) {
    if (job === sheetJob && !job.signal.aborted) $("#sheet-body").replaceChildren(explanation(error));
  }
}

$("#sheet-close").onclick = () => sheet.close();
sheet.addEventListener("close", () => sheetJob?.abort());
sheet.addEventListener("click", ({ target }) => {
  if (!target.dataset.layout) return;
  sheet.close();
  editing.remember(`${editing.joint.id} has the new layout.`);
  Object.assign(editing.joint, JSON.parse(target.dataset.layout));
  redraw({ focus: "result" });
});

$(".outputs").addEventListener("click", (event) => {
  const { retry, field, value, size, view: wanted, detail } = event.target.dataset;
  const row = event.target.closest("tr[data-check]");
  if (retry !== undefined) update();
  if (size !== undefined) openSheet(`Layouts for ${editing.joint.id}`, "/check/size");
  if (row && verdict) openSheet(`${editing.joint.id}: ${row.cells[0].textContent}`, "/check/working", { check: row.dataset.check });
  if (!field && !wanted && detail === undefined) return;
  event.preventDefault();
  if (detail !== undefined) return choose(Math.max(0, editing.work.joints.findIndex(({ id }) => id === detail)));
  if (wanted) {
    view = wanted;
    return redraw();
  }
  if (value === undefined) return $(`#form [name="${CSS.escape(field)}"]`).focus();
  editing.remember(`${editing.joint.id} now has ${event.target.textContent}.`);
  editing.joint[field] = value;
  redraw({ focus: "result" });
});

/** A draft that the Draft screen handed over. */
async function takeDraft() {
  const { label, text } = JSON.parse(sessionStorage.getItem("treenail-trial"));
  sessionStorage.removeItem("treenail-trial");
  const name = `${label.replace("@", "-")}.rules`;
  const files = { ...editing.work.files, [name]: encoded(new TextEncoder().encode(text)) };
  ({ families } = await (await post("/check/update", { ...request(), files, redraw: true })).json());
  const family = families[packOf(label)];
  if (family) adopt(label, family);
  else editing.remember(`The draft of ${label} is now used wherever these rules build on that edition.`);
  editing.work.files = files;
}

if (sessionStorage.getItem("treenail-trial")) await takeDraft().catch((error) => say(explanation(error)));
showWork();
