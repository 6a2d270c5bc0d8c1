// What the screens share. Markup comes only from the server's templates; other text is set as text.

export const $ = (selector) => document.querySelector(selector);
export const all = (selector) => [...document.querySelectorAll(selector)];
export const CHECK_STORE = "treenail-check-1";
const MOST_BYTES = Number(document.documentElement.dataset.mostBytes);
const NO_ANSWER = 'The workbench is not answering. If it was stopped, run "treenail serve" again.';

/** A request that failed. `html` is the server's explanation, where it gave one. */
class Refusal extends Error {
  constructor(message, html = "") {
    super(message);
    this.html = html;
  }
}

export async function post(address, body, seconds = 900) {
  const json = !(body instanceof FormData);
  const response = await fetch(address, {
    method: "POST",
    headers: json ? { "Content-Type": "application/json" } : {},
    body: json ? JSON.stringify(body) : body,
    signal: AbortSignal.timeout(seconds * 1000),
  }).catch(() => {
    throw new Refusal(NO_ANSWER);
  });
  if (response.ok) return response;
  const explained = response.headers.get("Content-Type")?.startsWith("text/html");
  throw new Refusal(response.statusText, explained ? await response.text() : "");
}

export async function upload(address, files) {
  if (files.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) {
    throw new Refusal(`This is over the limit of ${MOST_BYTES / 1e6} MB. Use the command line for it.`);
  }
  const body = new FormData();
  for (const file of files) body.append("files", file);
  return post(address, body);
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
  const element = document.createElement("div");
  if (error.html) element.innerHTML = error.html;
  else element.textContent = error.message;
  return element;
}

export const failure = (error) => (error.html ? explanation(error) : copyOf("#no-answer"));

/** A message at the foot of the window, with a way back if `undo` is given. */
export function say(content, undo = null) {
  $("#notice").hidden = !content;
  $("#notice-text").replaceChildren(content);
  $("#notice-undo").hidden = !undo;
  $("#notice-undo").onclick = () => {
    say("");
    undo();
  };
}
$("#notice-close").onclick = () => say("");

/** A reload returns to this tab's work, and a new tab starts from the latest. */
export function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(name) ?? localStorage.getItem(name));
  } catch {
    return null;
  }
}

export function remember(name, state) {
  const text = JSON.stringify(state);
  try {
    sessionStorage.setItem(name, text);
    localStorage.setItem(name, text);
    $("#unsaved").hidden = true;
  } catch {
    $("#unsaved").hidden = false;
  }
}
addEventListener("beforeunload", (event) => $("#unsaved").hidden || event.preventDefault());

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

export async function save(response) {
  const name = /filename="?([^";]+)/.exec(response.headers.get("Content-Disposition"))[1];
  saveBlob(await response.blob(), name);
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
