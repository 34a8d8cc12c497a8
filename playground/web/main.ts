// The page. What comes from a task reaches it only as text, or inside the frame, which has no origin.
import examples from "../generated/examples.json";
import { createEditor } from "./editor.ts";
import type { Progress } from "./messages.ts";
import { Planner } from "./planner.ts";

/** How long a search runs between two reports, in milliseconds. */
const SLICE = 100;
/** After Stop, a worker that stays busy for this long is ended. */
const GRACE = 1000;

function element<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`no #${id}`);
  return found;
}

const menu = element("examples", HTMLSelectElement);
const button = element("solve", HTMLButtonElement);
const status = element("status", HTMLParagraphElement);
const form = element("ask", HTMLFormElement);
const step = element("step", HTMLInputElement);
const answer = element("answer", HTMLOutputElement);
let page = element("page", HTMLIFrameElement);

const planner = new Planner();
let search: AbortController | undefined;
const editor = createEditor(element("editor", HTMLDivElement), {
  check: (text) => planner.call("check", text).catch(() => []),
  solve: solveOrStop,
  changed: () => (menu.value = ""),
});

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

function say(text: string, isReport = false): void {
  status.textContent = text;
  status.classList.toggle("report", isReport);
}

function summary(heading: string, { plan, nodes, lowerBound, milliseconds, advice }: Progress): string {
  const length = plan?.steps.length;
  const result = plan
    ? `${length} step${length === 1 ? "" : "s"}${plan.cost === length ? "" : `, cost ${plan.cost}`}${plan.isBest ? ", proved best" : ""}`
    : `none has fewer than ${lowerBound} steps`;
  const effort = `${nodes.toLocaleString("en")} nodes in ${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
  return `${heading}${plan || heading !== "No plan exists" ? `: ${result}` : ""}. ${effort}.${advice && !plan ? `\n${advice}` : ""}`;
}

/** Shows `html` in a new frame. A frame that is filled while it is hidden may stay blank. */
function show(html: string): void {
  const frame = page.cloneNode() as HTMLIFrameElement;
  [frame.hidden, frame.srcdoc] = [false, html];
  page.replaceWith(frame);
  page = frame;
}

async function solve(stop: AbortSignal): Promise<void> {
  form.hidden = page.hidden = true;
  answer.value = "";
  say("Reading…");
  await planner.call("begin", editor.state.doc.toString(), element("search", HTMLSelectElement).value === "fast");
  let progress: Progress;
  do {
    progress = await planner.call("run", SLICE);
    say(summary("Searching for a plan", progress));
  } while (progress.ending === null && !stop.aborted);
  if (progress.plan) show(await planner.call("page"));
  step.max = step.value = String(progress.plan?.steps.length ?? 0);
  form.hidden = false;
  say(summary(progress.ending ?? "Stopped", progress));
}

function solveOrStop(): void {
  const running = search;
  if (running) {
    running.abort();
    setTimeout(() => search === running && planner.restart(), GRACE);
    return;
  }
  search = new AbortController();
  button.textContent = "Stop";
  solve(search.signal).catch((error: unknown) => say(messageOf(error), true)).finally(() => {
    search = undefined;
    button.textContent = "Solve";
  });
}

function open(text: string): void {
  search?.abort();
  editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: text }, selection: { anchor: 0 }, scrollIntoView: true });
  const position = examples.findIndex((example) => example.text === text);
  menu.value = position < 0 ? "" : String(position);
  form.hidden = page.hidden = true;
  say("Press Solve, or Ctrl+Enter in the editor. F8 goes to the next message.");
}

const linked = (): string | null => new URLSearchParams(location.hash.slice(1)).get("task");

function keepInLink(): void {
  history.replaceState(null, "", `#${new URLSearchParams({ task: editor.state.doc.toString() })}`);
}

menu.append(...examples.map(({ name }, position) => new Option(name, String(position))));
menu.addEventListener("change", () => open(examples[Number(menu.value)]?.text ?? ""));
button.addEventListener("click", solveOrStop);
element("share", HTMLButtonElement).addEventListener("click", async () => {
  keepInLink();
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied. It holds the whole task.");
  } catch {
    say("The link is in the address bar. It holds the whole task.");
  }
});
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  answer.value = await planner.call("ask", element("query", HTMLInputElement).value, step.valueAsNumber).catch(messageOf);
});
addEventListener("hashchange", () => open(linked() ?? editor.state.doc.toString()));
// A reload then loses nothing.
editor.contentDOM.addEventListener("keyup", () => menu.value === "" && keepInLink());
open(linked() ?? examples[0]?.text ?? "");
