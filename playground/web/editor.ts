// The editor: highlighting, matching brackets and messages on their tokens.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic as Mark, linter, lintGutter, lintKeymap } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { drawSelection, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Diagnostic } from "./messages.ts";

/** The pause in typing after which a task is checked, in milliseconds. */
const CHECK_DELAY = 250;
const WORD = /^[^\s()[\],;]+/;
const EPISTEMIC = /^(believes|believes-whether|possible|knows|sees|observes|known-at-start|witnesses|infers|@jp|@ep|@epi)$/i;

const language = StreamLanguage.define({
  languageData: { commentTokens: { line: ";" } },
  token(stream) {
    if (stream.match(/^(;|\/\/(?=[\s()[\],;?]|$)).*/)) return "comment";
    if (stream.match(/^("[^"]*"|'[^']*')/)) return "string";
    if (!stream.match(WORD)) {
      stream.next();
      return null;
    }
    const word = stream.current();
    if (word.startsWith(":") || word === "define") return "keyword";
    if (word.startsWith("?")) return "variableName";
    if (EPISTEMIC.test(word)) return "operator";
    return Number.isNaN(Number(word)) ? null : "number";
  },
});

const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)" },
  { tag: tags.keyword, color: "var(--blue)" },
  { tag: tags.variableName, color: "var(--orange)" },
  { tag: tags.operator, color: "var(--purple)" },
  { tag: [tags.string, tags.number], color: "var(--green)" },
]);

function mark(text: Text, { severity, message, help, line, column }: Diagnostic): Mark {
  const own = text.line(Math.min(line, text.lines));
  const before = [...own.text].slice(0, column - 1).join("").length;
  const from = own.from + before;
  const to = Math.min(own.to, from + (WORD.exec(own.text.slice(before))?.[0].length ?? 1));
  return { from, to, severity, message: help ? `${message}\n${help}` : message };
}

interface Handlers {
  check(text: string): Promise<Diagnostic[]>;
  solve(): void;
  changed(): void;
}

export function createEditor(parent: HTMLElement, { check, solve, changed }: Handlers): EditorView {
  return new EditorView({
    parent,
    extensions: [
      EditorView.lineWrapping, lineNumbers(), lintGutter(), history(), drawSelection(), bracketMatching(), language, syntaxHighlighting(colours),
      linter(async ({ state: { doc } }) => (await check(doc.toString())).map((found) => mark(doc, found)), { delay: CHECK_DELAY }),
      keymap.of([{ key: "Mod-Enter", run: () => (solve(), true) }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Task" }),
      EditorView.updateListener.of((update) => update.docChanged && changed()),
    ],
  });
}
