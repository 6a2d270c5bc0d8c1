// CodeMirror, set up for rule files. The words to highlight come from the grammar.

import { element } from "./common.js";

function ruleMode({ openers, keywords, functions, units }) {
  const opener = new RegExp(`^(${openers.join("|").replaceAll(" ", "\\s+")})\\b(?!\\s*[:=])`);
  return {
    startState: () => ({ first: true, afterNumber: false }),
    token(stream, state) {
      if (stream.sol()) state.first = true;
      if (stream.eatSpace()) return null;
      const { first, afterNumber } = state;
      state.first = state.afterNumber = false;
      if (stream.match(/^#.*/)) return "comment";
      if (first && stream.match(/^>(?!=).*/)) return "prose";
      if (first && stream.match(/^\|.*/)) return "row";
      if (first && stream.match(opener)) return "opener";
      if (first && stream.match(/^[\p{L}_][\p{L}\d_]*['′’]*(\^\*)?(\([^():]*\))?(?=\s*:)/u)) return "def";
      if (stream.match(/^("[^"]*"?|[“”][^"“”]*["“”]?)/)) return "string";
      if (stream.match(/^\[[^\]]*\]/)) return "number";
      if ((state.afterNumber = Boolean(stream.match(/^\d*\.?\d+(e[-+]?\d+)?/i)))) return "number";
      const word = stream.match(/^[\p{L}_][\p{L}\d_.]*(-\p{L}[\p{L}\d]*)*/u)?.[0] ?? stream.next();
      if (afterNumber && units.includes(word)) return "number";
      if (functions.includes(word)) return "builtin";
      return keywords.includes(word) ? "keyword" : null;
    },
  };
}

export function createEditor(parent, text) {
  CodeMirror.defineMode("rules", () => ruleMode(JSON.parse(parent.dataset.words)));
  const editor = CodeMirror(parent, {
    value: text,
    mode: "rules",
    lineNumbers: true,
    lineWrapping: true,
    gutters: ["CodeMirror-linenumbers", "fault-gutter"],
    screenReaderLabel: "Text of the draft",
    dragDrop: false,
    extraKeys: { Tab: false, "Shift-Tab": false }, // They move on, as anywhere else on the page.
  });
  // The keyboard scrolls it through its text area, which checkers of accessibility cannot see.
  Object.assign(editor.getScrollerElement(), { tabIndex: 0, role: "region", ariaLabel: "Lines of the draft" });
  return editor;
}

const labelled = (tag, className, textContent) => element(tag, { className, textContent });
let marks = [];

/** Underlines each fault, and sets its message under its line. */
export function markFaults(editor, faults) {
  editor.operation(() => {
    for (const mark of marks) mark.clear();
    editor.clearGutter("fault-gutter");
    marks = faults.flatMap(({ line, column, length, severity, message, fix }) => {
      const row = Math.min(line - 1, editor.lastLine());
      // The server counts characters, and the editor counts UTF-16 units.
      const at = (count) => ({ line: row, ch: [...editor.getLine(row)].slice(0, count).join("").length });
      const sign = severity === "error" ? "✗" : "!";
      const note = labelled("div", `fault-note is-${severity}`, ` ${fix}`);
      note.prepend(labelled("strong", "", message));
      editor.setGutterMarker(row, "fault-gutter", labelled("b", `is-${severity}`, sign));
      return [
        editor.markText(at(column - 1), at(column - 1 + length), { className: `fault-text is-${severity}` }),
        editor.addLineWidget(row, note),
      ];
    });
  });
}
