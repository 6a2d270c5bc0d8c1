// The meaning of a symbol in the editor, the way to its definition, and its completion.

import { $, element } from "./common.js";

const NAME = String.raw`(?<![\p{L}\d_.])\p{L}[\p{L}\d_]*'{0,2}(\^\*)?`;
const PATTERNS = [String.raw`${NAME}\([^()]*\)`, NAME].map((pattern) => new RegExp(pattern, "gu"));
const BEGUN = new RegExp(`${NAME}$`, "u");
let known = new Map();

function namedAt(editor, { line, ch }) {
  const matches = PATTERNS.flatMap((pattern) => [...editor.getLine(line).matchAll(pattern)]);
  const here = matches.filter(({ 0: word, index }) => index <= ch && ch <= index + word.length);
  return here.map(([word]) => known.get(word.replace(/, ?/g, ", "))).find(Boolean);
}

const described = (symbol) => `${symbol.name}: ${symbol.meaning}`;

function completions(editor) {
  const to = editor.getCursor();
  const begun = BEGUN.exec(editor.getLine(to.line).slice(0, to.ch))?.[0] ?? "";
  const list = [...known.values()]
    .filter(({ name }) => name.startsWith(begun))
    .sort((a, b) => a.name.length - b.name.length)
    .map((symbol) => ({ text: symbol.name, displayText: described(symbol) }));
  return { list, from: { line: to.line, ch: to.ch - begun.length }, to };
}

/** Returns the function that tells it of the draft's symbols. */
export function explainSymbols(editor, goTo) {
  const tip = element("div", { id: "tip", role: "tooltip", hidden: true });
  const wrapper = editor.getWrapperElement();
  const pointedAt = ({ clientX: left, clientY: top, target }) =>
    target.closest(".CodeMirror-line > span") && namedAt(editor, editor.coordsChar({ left, top }, "window"));

  function define(symbol = namedAt(editor, editor.getCursor())) {
    if (!symbol) return;
    if (symbol.line) return goTo(symbol.line);
    $("#definition p").textContent = described(symbol);
    $("#definition pre").textContent = `  ${symbol.text}`;
    $("#definition").showModal();
  }

  function followCursor() {
    const symbol = namedAt(editor, editor.getCursor());
    $("#meaning").textContent = symbol ? described(symbol) : "Point at a symbol to see what it means.";
    $("#define").disabled = !symbol;
  }

  // Enter is left to start a line, since a whole symbol may also be the start of a longer one.
  const customKeys = {
    Up: (_, menu) => menu.moveFocus(-1),
    Down: (_, menu) => menu.moveFocus(1),
    Tab: (_, menu) => menu.pick(),
    Esc: (_, menu) => menu.close(),
  };
  const complete = () =>
    editor.showHint({ hint: completions, completeSingle: false, customKeys, container: $("main") });

  $("main").append(tip);
  wrapper.addEventListener("mousemove", (event) => {
    const symbol = pointedAt(event);
    Object.assign(tip, { hidden: !symbol, textContent: symbol ? described(symbol) : "" });
    Object.assign(tip.style, { left: `${event.clientX}px`, top: `${event.clientY + 16}px` });
  });
  for (const type of ["mouseleave", "keydown"]) wrapper.addEventListener(type, () => (tip.hidden = true));
  editor.on("mousedown", (_, event) => {
    const symbol = (event.ctrlKey || event.metaKey) && pointedAt(event);
    if (!symbol) return;
    event.preventDefault();
    define(symbol);
  });
  editor.on("inputRead", (_, { origin }) => {
    const { string, type } = editor.getTokenAt(editor.getCursor());
    if (origin === "+input" && !type && BEGUN.test(string) && !editor.state.completionActive) complete();
  });
  editor.on("cursorActivity", followCursor);
  editor.addKeyMap({ F12: () => define(), "Ctrl-Space": complete });
  $("#define").addEventListener("click", () => define());
  followCursor();
  return (symbols) => {
    known = new Map(symbols.map((symbol) => [symbol.name, symbol]));
    followCursor();
  };
}
