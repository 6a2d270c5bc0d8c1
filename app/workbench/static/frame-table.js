// The table of joints. A row shows a result only while it is of the very inputs that the joint has now.

import { $, element, explanation, keepCurrent, post, say } from "./common.js";
import { about, only, titleOf } from "./work.js";

const WORDS = { "by-others": "by others", review: "needs review", "pass-with-waivers": "pass with waivers", error: "not checked", unanswered: "no result" };
const AT_A_TIME = 6;

export class FrameTable {
  #results = new Map(); // Never stored, since the rules may change before the next visit.
  #common = "";
  #files = null;

  constructor(editing, choose) {
    this.editing = editing;
    this.body = $("#joints tbody");
    this.body.addEventListener("click", ({ target }) => choose(target.closest("tr").sectionRowIndex));
    this.refresh = keepCurrent({
      stale: () => this.draw(),
      ask: async () => {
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
  }

  #known(key) {
    return (this.#results.get(key)?.verdict ?? "unanswered") !== "unanswered";
  }

  /** All that each joint's result depends on. */
  #keys() {
    const { joints, shared, files } = this.editing.work;
    const kinds = [...new Set(joints.map(({ rules }) => rules))].sort();
    const common = JSON.stringify([only(shared, (name) => !name.startsWith("project.") || name === "project.logo"), kinds]);
    if (common !== this.#common || files !== this.#files || this.#results.size > 5000) this.#results.clear();
    this.#common = common;
    this.#files = files;
    const marks = joints.map(({ id = "" }) => id.trim().replace(/\s+/g, " ").toLowerCase());
    const counts = new Map();
    for (const mark of marks) counts.set(mark, (counts.get(mark) ?? 0) + 1);
    return joints.map((joint, at) => JSON.stringify([joint, counts.get(marks[at]) > 1]));
  }

  /** The result of the joint in the form. */
  put(row) {
    this.#results.set(this.#keys()[this.editing.at], row);
    this.draw();
  }

  draw() {
    const { work, at } = this.editing;
    const counts = {};
    const keys = this.#keys();
    while (this.body.rows.length > keys.length) this.body.lastChild.remove();
    work.joints.forEach((joint, index) => {
      const { verdict = "", mode = "", utilization = "", unmet = "" } = this.#results.get(keys[index]) ?? {};
      const words = WORDS[verdict] ?? (verdict || "being checked");
      counts[words] = (counts[words] ?? 0) + 1;
      const row = this.body.rows[index] ?? this.#newRow();
      const governs = [unmet && `Not met: ${unmet}`, mode].filter(Boolean).join(". Governs: ");
      [joint.id || "(no mark)", joint.title ?? "", joint.rules, words, governs, utilization].forEach((text, column) => {
        const cell = row.cells[column].firstElementChild ?? row.cells[column];
        if (cell.textContent !== text) cell.textContent = text;
      });
      row.cells[3].firstChild.className = `status ${verdict}`;
      row.cells[0].firstChild.ariaCurrent = index === at ? "true" : null;
    });
    $("#tally").textContent = Object.entries(counts).map(([words, count]) => `${words}: ${count}`).join(" · ");
    $("#work-name").textContent = titleOf(work);
    $("#joint-name").textContent = [work.joints[at].id, work.joints[at].title].filter(Boolean).join(": ");
    $("#remarks").replaceChildren(...work.remarks.map((textContent) => element("li", { textContent })));
    $("#delete-joint").disabled = work.joints.length === 1;
  }

  #newRow() {
    const cell = (className, ...content) => element("td", { className }, ...content);
    const mark = element("th", { scope: "row" }, element("button", { type: "button", className: "link" }));
    const cells = [mark, cell("roomy"), cell("roomy"), cell("", element("span")), cell("roomy"), cell("n")];
    return this.body.appendChild(element("tr", {}, ...cells));
  }

  reveal() {
    const box = $(".listed");
    const row = this.body.rows[this.editing.at];
    const head = $("#joints thead").offsetHeight;
    box.scrollTop = Math.min(Math.max(box.scrollTop, row.offsetTop + row.offsetHeight - box.clientHeight), row.offsetTop - head);
  }
}
