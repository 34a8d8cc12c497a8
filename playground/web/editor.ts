// The editor: highlighting, matching brackets and messages on their tokens.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic as Mark, linter, lintGutter, lintKeymap } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { drawSelection, EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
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

/** The marks of `diagnostics` in `text`, whose lines end where the planner ends them. */
function marks(text: string, diagnostics: Diagnostic[]): Mark[] {
  const lines = text.split(/[\n\u0085\u2028\u2029]/);
  let offset = 0;
  const starts = lines.map((line) => (offset += line.length + 1) - line.length - 1);
  return diagnostics.map(({ severity, message, help, line, column }) => {
    const own = lines[line - 1] ?? "";
    const before = [...own].slice(0, column - 1).join("").length;
    const from = (starts[line - 1] ?? text.length) + before;
    const to = from + Math.min(own.length - before, WORD.exec(own.slice(before))?.[0].length ?? 1);
    return { from, to, severity, message: help ? `${message}\n${help}` : message };
  });
}

interface Handlers {
  check(text: string): Promise<Diagnostic[]>;
  solve(): void;
  changed(text: string): void;
}

export class Editor {
  #view: EditorView;
  #extensions: Extension;

  constructor(parent: HTMLElement, { check, solve, changed }: Handlers) {
    this.#view = new EditorView({ parent });
    this.#extensions = [
      EditorView.lineWrapping, lineNumbers(), lintGutter(), history(), drawSelection(), highlightSpecialChars(), bracketMatching(),
      language, syntaxHighlighting(colours),
      linter(async ({ state: { doc } }) => marks(doc.toString(), await check(doc.toString())), { delay: CHECK_DELAY }),
      keymap.of([{ key: "Mod-Enter", run: () => (solve(), true) }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Task" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && changed(state.doc.toString())),
    ];
  }

  /** Shows another task, whose text cannot be undone into that of the last. */
  open(doc: string): void {
    this.#view.setState(EditorState.create({ doc, extensions: this.#extensions }));
    this.#view.scrollDOM.scrollTop = 0;
  }
}
