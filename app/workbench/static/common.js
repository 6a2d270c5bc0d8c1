// What the screens share. Markup comes only from the server's templates; other text is set as text.

import { ON_SITE, send } from "./transport.js";

export const $ = (selector) => document.querySelector(selector);
export const all = (selector) => [...document.querySelectorAll(selector)];
const MOST_BYTES = Number(document.documentElement.dataset.mostBytes);
const NO_ANSWER = `The workbench is not answering. ${ON_SITE ? "Reload the page." : "If it was stopped, start it again."}`;

export const element = (tag, properties = {}, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

/** A request that failed. `html` is the server's explanation, where it gave one. */
class Refusal extends Error {
  constructor(message, html = "") {
    super(message);
    this.html = html;
  }
}

export async function post(address, body, options = {}) {
  if (ON_SITE && address.endsWith("/pdf")) throw new Refusal("No PDF", $("#no-pdf").innerHTML);
  const json = !(body instanceof FormData);
  const response = await send(address, {
    method: "POST",
    headers: json ? { "Content-Type": "application/json" } : {},
    body: json ? JSON.stringify(body) : body,
    ...options,
  }).catch(() => {
    throw new Refusal(NO_ANSWER);
  });
  if (response.ok) return response;
  const explained = response.headers.get("Content-Type")?.startsWith("text/html");
  throw new Refusal(response.statusText, explained ? await response.text() : "");
}

export function requireSmall(files) {
  if (files.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) {
    throw new Refusal(`This is over the limit of ${MOST_BYTES / 1e6} MB.`);
  }
}

export async function upload(address, files, fields = {}, options = {}) {
  requireSmall(files);
  const body = new FormData();
  for (const file of files) body.append("files", file);
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  return post(address, body, options);
}

export function encoded(bytes) {
  const parts = [];
  for (let at = 0; at < bytes.length; at += 8192) parts.push(String.fromCharCode(...bytes.subarray(at, at + 8192)));
  return btoa(parts.join(""));
}

/** Lets the keyboard reach whatever has to be scrolled sideways. */
export function reachable(parent) {
  for (const box of parent.querySelectorAll(".wide, figure")) box.tabIndex = 0;
}

/**
 * Returns a function to call after each change. One request is out at a time, and its answer is
 * shown only if nothing changed meanwhile, so no answer can stand beside inputs it was not for.
 */
export function keepCurrent({ stale, ask, show, fail, pause = 0 }) {
  let changed = false;
  let running = false;
  return async () => {
    stale();
    changed = true;
    if (running) return;
    running = true;
    while (changed) {
      changed = false;
      if (pause) await new Promise((resume) => setTimeout(resume, pause));
      if (changed) continue;
      try {
        const answer = await ask();
        if (!changed) show(answer);
      } catch (error) {
        if (!changed) fail(error);
      }
    }
    running = false;
  };
}

export const copyOf = (template) => $(template).content.cloneNode(true);

export function explanation(error) {
  return element("div", error.html ? { innerHTML: error.html } : { textContent: error.message });
}

export const failure = (error) => (error.html ? explanation(error) : copyOf("#no-answer"));

/** A message at the foot of the window, with a button if `action` is given. */
export function say(content, action = null, words = "Undo") {
  $("#notice").hidden = !content;
  $("#notice-text").replaceChildren(content);
  $("#notice-undo").hidden = !action;
  $("#notice-undo").textContent = words;
  $("#notice-undo").onclick = () => {
    say("");
    action();
  };
}
$("#notice-close").onclick = () => say("");

let running = null;

/**
 * Makes a file, with its progress shown, and saves it. `current` says whether the screen still
 * holds what it was asked for: a file that no longer matches the screen is never saved.
 */
export async function deliver(what, ask, current = () => true) {
  if (running) return say("Another file is being made. Wait for it, or cancel it.");
  running = new AbortController();
  const { signal } = running;
  const began = Date.now();
  const clock = setInterval(() => ($("#job-time").textContent = `${Math.round((Date.now() - began) / 1000)} s`), 1000);
  $("#job-text").textContent = `Making ${what}…`;
  $("#job-time").textContent = "";
  $("#job").hidden = false;
  try {
    const response = await ask(signal);
    const name = /filename="?([^";]+)/.exec(response.headers.get("Content-Disposition"))[1];
    const blob = await response.blob();
    if (current()) saveBlob(blob, name);
    else say(`${name} was not saved, because what it was made from has changed since. Download it again.`);
  } catch (error) {
    if (!signal.aborted) say(explanation(error));
  }
  clearInterval(clock);
  $("#job").hidden = true;
  running = null;
}
$("#job-cancel").onclick = () => running?.abort();
addEventListener("beforeunload", (event) => (running || !$("#unsaved").hidden) && event.preventDefault());

/** Runs a button's slow job once at a time, and reports its failure. The page stays usable. */
export async function whileBusy(button, job) {
  if (button.ariaDisabled === "true") return;
  button.ariaDisabled = "true";
  try {
    await job();
  } catch (error) {
    say(explanation(error));
  }
  button.ariaDisabled = null;
}

export function saveBlob(blob, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Files that are chosen with this input; with `dropped`, also those dropped on the page. */
export function onFiles(input, use, dropped = true) {
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = ""; // So that the same file can be chosen again.
    if (files.length) use(files);
  });
  for (const type of dropped ? ["dragover", "dragleave", "drop"] : []) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop") use([...event.dataTransfer.files]);
    });
  }
}
