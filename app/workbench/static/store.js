// Keeps each piece of work in the browser under its own key, so that none takes the place of another.

import { $, element, say } from "./common.js";

function read(storage, key) {
  try {
    return JSON.parse(window[storage].getItem(key));
  } catch {
    return null;
  }
}

const newId = () => `${Date.now().toString(36)}${Math.random().toString(36).slice(2, 8)}`;

export class Store {
  /** `migrate` turns what the first release kept under `oldKey` into a list of [title, state]. */
  constructor(name, oldKey, migrate) {
    this.name = name;
    for (const storage of ["localStorage", "sessionStorage"]) {
      const old = read(storage, oldKey);
      if (!old) continue;
      const known = this.list().map(({ state }) => JSON.stringify(state));
      const kept = migrate(old).reverse().map(([title, state]) => {
        if (known.includes(JSON.stringify(state))) return true;
        this.begin();
        return this.save(state, title);
      });
      if (kept.every(Boolean)) window[storage].removeItem(oldKey);
    }
  }

  /** The newest first. */
  list() {
    let keys = [];
    try {
      keys = Object.keys(localStorage).filter((key) => key.startsWith(`${this.name}:`));
    } catch {} // The first save says that nothing can be kept.
    const found = keys.map((key) => ({ id: key.slice(this.name.length + 1), ...read("localStorage", key) }));
    return found.filter(({ state }) => state).sort((a, b) => b.time - a.time || b.count - a.count);
  }

  /** A reload returns to this tab's work, and a new tab starts from the latest. */
  open(id = read("sessionStorage", this.name)) {
    const kept = this.list();
    const found = kept.find((one) => one.id === id) ?? kept[0];
    this.id = found?.id ?? newId();
    this.stamp = found?.stamp;
    this.saved = JSON.stringify(found?.state);
    this.#mark();
    return found?.state ?? null;
  }

  begin() {
    this.id = newId();
    this.stamp = this.saved = undefined;
  }

  save(state, title) {
    const text = JSON.stringify(state);
    if (text === this.saved) return true;
    const theirs = read("localStorage", `${this.name}:${this.id}`);
    if (theirs && theirs.stamp !== this.stamp) {
      this.begin();
      say("This was also changed in another tab. Both versions are kept, under “Earlier”.");
    }
    const stamp = newId();
    this.count = (this.count ?? 0) + 1;
    try {
      localStorage.setItem(`${this.name}:${this.id}`, JSON.stringify({ stamp, time: Date.now(), count: this.count, title, state }));
      Object.assign(this, { stamp, saved: text });
      this.#mark();
    } catch {} // The notice below says so.
    $("#unsaved").hidden = this.saved === text;
    return this.saved === text;
  }

  /** Work that could not be kept would be lost by starting other work. */
  mayLeave() {
    return $("#unsaved").hidden || confirm("This browser could not keep the present work. Leave it without a download?");
  }

  #mark() {
    try {
      sessionStorage.setItem(this.name, JSON.stringify(this.id));
    } catch {} // A reload then opens the latest.
  }

  /** Wires the dialog that lists earlier work. */
  offer(use) {
    const dialog = $("#kept");
    const row = ({ id, title, time }) => {
      const open = element("button", { type: "button", className: "link grow", textContent: title });
      const forget = element("button", { type: "button", textContent: "Forget", ariaLabel: `Forget ${title}`, disabled: id === this.id });
      open.onclick = () => {
        dialog.close();
        if (this.mayLeave()) use(this.open(id));
      };
      forget.onclick = () => {
        if (!confirm(`Forget “${title}” for good?`)) return;
        localStorage.removeItem(`${this.name}:${id}`);
        show();
      };
      const when = id === this.id ? "open now" : new Date(time).toLocaleString();
      return element("li", { className: "toolbar" }, open, element("small", { textContent: when }), forget);
    };
    const show = () => dialog.querySelector("ul").replaceChildren(...this.list().map(row));
    $("#kept-close").onclick = () => dialog.close();
    $("#earlier").onclick = () => {
      show();
      dialog.showModal();
    };
  }
}
