// The frame in hand: its joints as text by field name, what they share, its files, and its undo.

import { $, say } from "./common.js";
import { Store } from "./store.js";

const MOST_UNDONE = 200;
export const only = (record, test) => Object.fromEntries(Object.entries(record).filter(([name]) => test(name)));
export const isShared = (name) => /^(project|defaults|table|frame-model)\./.test(name);
/** With a model, each of the work's joints is a detail, or one joint that is split off from its detail. */
export const hasModel = ({ shared }) => Object.keys(shared).some((name) => name.startsWith("frame-model."));

export const newWork = (more) => ({
  joints: [], shared: {}, files: {}, schedule: "", name: "", remarks: [], whole: true, units: "us", paper: "letter", ...more,
});

export function titleOf({ shared, name, joints }) {
  return shared["project.name"]?.trim() || name || joints.map(({ id }) => id).slice(0, 3).join(", ") || "New project";
}

/** The first release kept the project's details in each joint, and put other kinds of joint aside. */
const fromFirstRelease = ({ work, aside, units, paper }) =>
  [work, ...Object.values(aside)].map(({ joints, at, name, remarks, whole }) => {
    const shared = only(joints[at], (key) => key.startsWith("project."));
    const own = joints.map((joint) => only(joint, (key) => !key.startsWith("project.")));
    const moved = newWork({ joints: own, shared, name, remarks, whole, units, paper });
    return [titleOf(moved), moved];
  });

export const store = new Store("treenail-frame-2", "treenail-check-1", fromFirstRelease);

const withoutFlag = (joint) => only(joint, (name) => name !== "fresh");

/** What a request needs to know of some of the joints. */
export function about(work, indexes) {
  const rest = work.joints.filter((_, index) => !indexes.includes(index));
  const others = hasModel(work) ? { details: rest.map(withoutFlag) } : { others: rest.map(({ id = "", rules }) => [id, rules]) };
  return { joints: indexes.map((index) => withoutFlag(work.joints[index])), ...others, shared: work.shared, files: work.files, units: work.units };
}

export const whole = (work) => only(about(work, [...work.joints.keys()]), (name) => name !== "details");

export class Editing {
  at = 0;
  #undone = [];
  #redone = [];
  #typedIn = "";

  /** `shown` is called when the work has been replaced. */
  constructor(work, shown) {
    this.work = work;
    this.shown = shown;
    $("#undo").onclick = () => this.#step(this.#undone, this.#redone);
    $("#redo").onclick = () => this.#step(this.#redone, this.#undone);
  }

  get joint() {
    return this.work.joints[this.at];
  }

  save() {
    const count = this.work.joints.length;
    store.save(this.work, `${titleOf(this.work)} (${count} ${hasModel(this.work) ? "detail" : "joint"}${count > 1 ? "s" : ""})`);
    $("#undo").disabled = !this.#undone.length;
    $("#redo").disabled = !this.#redone.length;
  }

  /** Files are never changed in place, so they are not copied. */
  #snapshot() {
    const { files, ...rest } = this.work;
    return { work: { ...structuredClone(rest), files }, at: this.at, id: store.id };
  }

  /** Before a change. A run of typing in one field is undone as one. */
  remember(words = "", field = "") {
    const place = field && `${this.at} ${field}`;
    if (!place || place !== this.#typedIn) this.#undone = [...this.#undone.slice(-MOST_UNDONE), this.#snapshot()];
    this.#typedIn = place;
    this.#redone = [];
    if (words) say(words, () => $("#undo").click());
    else if (!$("#notice-undo").hidden) say("");
  }

  /** Other work takes the screen, and this stays in the browser. */
  replace(work, words) {
    if (!store.mayLeave()) return;
    this.remember(`${words} What you had is kept under “Earlier work”.`);
    store.begin();
    this.show(work);
    scrollTo(0, 0);
  }

  show(work, at = 0) {
    Object.assign(this, { work, at });
    this.shown();
  }

  /** For work that was taken up again, to which the steps of this work do not lead. */
  resume(work) {
    this.#undone = [];
    this.#redone = [];
    this.show(work);
  }

  #step(from, to) {
    const { work, at, id } = from.pop();
    to.push(this.#snapshot());
    this.#typedIn = "";
    say("");
    if (id !== store.id && store.list().some((one) => one.id === id)) {
      // Another tab may have gone on with it since, and then it is left as that tab has it.
      if (JSON.stringify(store.open(id)) !== JSON.stringify(work)) store.begin();
    }
    this.show(work, at);
  }

  /** A mark that no joint has: TB-2 after TB-1. */
  freeMark(like) {
    const [, stem, digits] = /^(.*?)(\d*)$/s.exec(like.trim());
    const taken = this.work.joints.map(({ id = "" }) => id.trim().toLowerCase());
    for (let number = Number(digits || 1) + 1; ; number += 1) {
      const mark = `${stem}${digits ? "" : "-"}${String(number).padStart(digits.length, "0")}`;
      if (!taken.includes(mark.toLowerCase())) return mark;
    }
  }

  /** Attaches a file to a field, or with none detaches it. Files that nothing names are dropped. */
  attach(field, name = "", content = "") {
    const { work } = this;
    const holder = isShared(field) ? work.shared : this.joint;
    holder[field] = "";
    const named = [work.shared, ...work.joints].flatMap(Object.values);
    work.files = only(work.files, (file) => named.includes(file) || /\.rules(\.txt)?$/i.test(file));
    while (name in work.files && work.files[name] !== content) name = `new-${name}`;
    if (name) work.files = { ...work.files, [(holder[field] = name)]: content };
  }
}
