// The list of joints or details, and the picture of a frame. A row shows a result only while it is of the very inputs that the joint has now.

import { $, element, explanation, keepCurrent, post, say } from "./common.js";
import { Picture } from "./picture.js";
import { about, hasModel, only, titleOf, whole } from "./work.js";

const WORDS = { "by-others": "by others", review: "needs review", "pass-with-waivers": "pass with waivers", error: "not checked", unanswered: "no result" };
const AT_A_TIME = 6;
const STOPPING = ["fail", "review", "error", "unanswered"];

export class FrameTable {
  #results = new Map(); // Never stored, since the rules may change before the next visit.
  #common = "";
  #files = null;
  #rows = [];
  #sorted = false;
  #overview = null; // Of a frame as a whole, once every detail has been checked under its present inputs.
  #marks = [];

  constructor(editing, choose, chooseEnd) {
    this.editing = editing;
    this.body = $("#joints tbody");
    this.picture = new Picture(chooseEnd);
    this.body.addEventListener("click", ({ target }) => choose(this.#rows.indexOf(target.closest("tr"))));
    $("#filter").onchange = () => this.draw();
    $("#sort").onclick = () => {
      this.#sorted = !this.#sorted;
      $("#sort").parentElement.ariaSort = this.#sorted ? "descending" : "none";
      this.draw();
    };
    const refreshFrame = keepCurrent({
      stale: () => this.draw(),
      ask: async () => {
        this.#keys();
        if (this.#overview || !hasModel(editing.work)) return null;
        return (await post("/check/frame", whole(editing.work), { long: true })).json();
      },
      show: (found) => found && this.#showFrame(found),
      fail: (error) => say(explanation(error)),
      pause: 700,
    });
    const refreshRows = keepCurrent({
      stale: () => this.draw(),
      ask: async () => {
        if (hasModel(editing.work)) return [];
        const keys = this.#keys();
        const due = [...keys.keys()].filter((at) => at !== editing.at && !this.#known(keys[at])).slice(0, AT_A_TIME);
        const rows = due.length ? await (await post("/check/rows", about(editing.work, due))).json() : [];
        return rows.map((row, position) => [keys[due[position]], row]);
      },
      show: (found) => {
        for (const [key, row] of found) this.#results.set(key, row);
        if (found.length) this.refresh();
      },
      fail: (error) => error.html && say(explanation(error)),
      pause: 120,
    });
    this.refresh = () => (hasModel(editing.work) ? refreshFrame() : refreshRows());
  }

  #showFrame(found) {
    this.#keys().forEach((key, at) => this.#results.set(key, found.rows[at]));
    this.#overview = found;
    this.#marks = this.editing.work.joints.map(({ id }) => id);
    this.picture.show(found);
    $("#frame-notes").innerHTML = found.notes;
    this.draw();
  }

  /** The mark that a detail had when the picture was last drawn. */
  markOf(index) {
    return this.#marks[index];
  }

  #known(key) {
    return (this.#results.get(key)?.verdict ?? "unanswered") !== "unanswered";
  }

  /** All that each joint's result depends on. */
  #keys() {
    const { joints, shared, files } = this.editing.work;
    const kinds = [...new Set(joints.map(({ rules }) => rules))].sort();
    // The joints of a frame share their wood, so any detail can change the verdict of another.
    const others = hasModel(this.editing.work) ? joints : kinds;
    const common = JSON.stringify([only(shared, (name) => !name.startsWith("project.") || name === "project.logo"), others]);
    if (common !== this.#common || files !== this.#files || this.#results.size > 5000) {
      this.#results.clear();
      this.#overview = null;
      this.picture.fade();
      $("#frame-notes").replaceChildren();
    }
    this.#common = common;
    this.#files = files;
    const marks = joints.map(({ id = "" }) => id.trim().replace(/\s+/g, " ").toLowerCase());
    const counts = new Map();
    for (const mark of marks) counts.set(mark, (counts.get(mark) ?? 0) + 1);
    return joints.map((joint, at) => JSON.stringify([joint, counts.get(marks[at]) > 1]));
  }

  /** The result of the joint in the form. */
  put(row) {
    const key = this.#keys()[this.editing.at];
    this.#results.set(key, { ...this.#results.get(key), ...row });
    this.draw();
  }

  draw() {
    const { work, at } = this.editing;
    const counts = {};
    const keys = this.#keys();
    const results = keys.map((key) => this.#results.get(key) ?? {});
    this.#rows = work.joints.map((joint, index) => {
      const { verdict = "", mode = "", utilization = "", unmet = "", waived = "", count } = results[index];
      const words = WORDS[verdict] ?? (verdict || "being checked");
      counts[words] = (counts[words] ?? 0) + 1;
      const row = this.#rows[index] ?? this.#newRow();
      const more = [joint.rules, unmet && `Not met: ${unmet}`, waived && `Waived: ${waived}`, mode && `Governs: ${mode}`];
      const title = [count > 1 && `×${count}`, joint.title].filter(Boolean).join(" ");
      row.title = [joint.id, joint.title, ...more].filter(Boolean).join("\n");
      const texts = [joint.id || "(no mark)", title, ` ${more.filter(Boolean).join(". ")}`, words.replace("pass with waivers", "waived"), utilization];
      row.querySelectorAll("button, span").forEach((part, column) => {
        if (part.textContent !== texts[column]) part.textContent = texts[column];
      });
      row.cells[2].firstChild.className = `status ${verdict}`;
      row.cells[0].firstChild.ariaCurrent = index === at ? "true" : null;
      return row;
    });
    this.#arrange(results);
    const frame = hasModel(work) ? [`frame: ${WORDS[this.#overview?.verdict] ?? this.#overview?.verdict ?? "being checked"}`] : [];
    $("#tally").textContent = [...frame, ...Object.entries(counts).map(([words, count]) => `${words}: ${count}`)].join(" · ");
    $("#work-name").textContent = titleOf(work);
    $("#joint-name").textContent = [work.joints[at].id, work.joints[at].title].filter(Boolean).join(": ");
    $("#remarks").replaceChildren(...work.remarks.map((textContent) => element("li", { textContent })));
    $("#delete-joint").disabled = work.joints.length === 1;
    $("#model").hidden = !hasModel(work);
    this.picture.ring((end) => this.#marks[end.form] === work.joints[at].id);
  }

  /** Filters and sorts the rows. One that is still being checked could have any verdict, so it stays. */
  #arrange(results) {
    const wanted = $("#filter").value;
    const shown = ({ verdict }) => !wanted || !verdict || (wanted === "stopped" ? STOPPING.includes(verdict) : verdict === wanted);
    const used = ({ utilization = "" }) => (utilization ? Number.parseFloat(utilization.replaceAll(",", "")) || (utilization.startsWith("0") ? 0 : Number.MAX_VALUE) : -1);
    const order = [...results.keys()].filter((index) => shown(results[index]));
    if (this.#sorted) order.sort((a, b) => used(results[b]) - used(results[a]));
    const rows = order.map((index) => this.#rows[index]);
    if (rows.length !== this.body.rows.length || rows.some((row, place) => row !== this.body.rows[place])) {
      const focused = this.body.contains(document.activeElement) && document.activeElement;
      this.body.replaceChildren(...rows);
      if (focused) focused.focus();
    }
  }

  #newRow() {
    const cell = (className, ...content) => element("td", { className }, ...content);
    const mark = element("th", { scope: "row" }, element("button", { type: "button", className: "link" }));
    const title = cell("title", element("span"), element("span", { className: "unseen" }));
    return element("tr", {}, mark, title, cell("", element("span")), cell("n", element("span")));
  }

  reveal() {
    const box = $(".listed");
    const row = this.#rows[this.editing.at];
    if (!row?.isConnected) return;
    const head = $("#joints thead").offsetHeight;
    box.scrollTop = Math.min(Math.max(box.scrollTop, row.offsetTop + row.offsetHeight - box.clientHeight), row.offsetTop - head);
  }
}
