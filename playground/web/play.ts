// The side of the page where a task is played and solved. All that it shows is of one text, one list of steps and one chosen step.
import { showChoices } from "./choices.ts";
import { counted, element } from "./dom.ts";
import { Frame } from "./frame.ts";
import type { Progress, Replay } from "./messages.ts";
import { Latest, Planner } from "./planner.ts";
import { keepPlayed, played, type Task } from "./storage.ts";
import { summary } from "./summary.ts";

/** How long a search runs between two reports, and the pause in typing after which a task is read again, in milliseconds. */
const [SLICE, READ_DELAY] = [100, 400];
const INVITATION = "Choose an action below, or press Solve.";

const solveButton = element("solve", HTMLButtonElement);
const [kindMenu, agentMenu] = [element("search", HTMLSelectElement), element("as", HTMLSelectElement)];
const status = element("status", HTMLParagraphElement);
const result = element("result", HTMLDivElement);
const refusal = element("refusal", HTMLPreElement);
const [planBox, planText] = [element("whole-plan", HTMLDetailsElement), element("steps", HTMLTextAreaElement)];
const queryText = element("query", HTMLInputElement);
const answer = element("answer", HTMLOutputElement);
const policy = element("found", HTMLDetailsElement);
const [page, policyPage] = [new Frame("page", chooseStep), new Frame("policy")];

export const planner = new Planner();
/** The work for the list of steps, that for the chosen step, and that for steps that are yet to be taken. */
const forSteps = new Latest(planner, (message) => say(message, true));
const [forStep, forNext] = [new Latest(planner, refuse), new Latest(planner, refuse)];

let task: Task = { key: "", name: "", text: "" };
/** The steps that the visitor wants, how many of them apply, and the chosen one. */
let [steps, taken, at]: [string[], number, number] = [[], 0, 0];
/** The last question, which is answered anew for each chosen step. */
let question = "";
/** Whether the box of steps holds text that has not been played. */
let isPlanTyped = false;
let search: AbortController | undefined;
let reading: ReturnType<typeof setTimeout> | undefined;

export function say(text: string, isReport = false): void {
  status.textContent = text;
  status.classList.toggle("report", isReport);
}

function keep(): void {
  keepPlayed(task, { steps, at, typed: isPlanTyped ? planText.value : undefined });
}

function refuse(text: string): void {
  refusal.textContent = text;
}

function setSearch(now: AbortController | undefined): void {
  search = now;
  solveButton.textContent = now ? "Stop" : "Solve";
}

/** Ends all work, and takes away all that it showed. */
function clear(text: string): void {
  clearTimeout(reading);
  [forSteps, forStep, forNext].forEach((work) => work.cancel());
  planner.giveUp();
  setSearch(undefined);
  result.hidden = policy.hidden = true;
  say(text);
}

function showAgents(agents: string[], chosen: string): void {
  agentMenu.replaceChildren(new Option("in the real world", ""), ...agents.map((agent) => new Option(`as ${agent}`, agent)));
  agentMenu.value = agents.includes(chosen) ? chosen : "";
}

function showReplay({ example, rowsLeftOut, agents, ...replay }: Replay): void {
  taken = replay.taken;
  showAgents(agents, agentMenu.value);
  if (!isPlanTyped) planText.value = steps.join("\n");
  element("example", HTMLParagraphElement).hidden = !example;
  element("try", HTMLButtonElement).textContent = queryText.placeholder = example?.query ?? "";
  element("meaning", HTMLSpanElement).textContent = example?.meaning ?? "";
  element("left-out", HTMLParagraphElement).textContent = rowsLeftOut ? `The table leaves out ${counted(rowsLeftOut, "further row")}. The box above asks for any of them.` : "";
  result.hidden = false;
  page.show(replay.page);
  goTo(Math.min(at, taken));
  refuse(replay.refusal ?? "");
}

/** Replays the steps, and then says `text`. */
async function replay(call: Planner["call"], text: string): Promise<void> {
  keep();
  showReplay(await call("replay", task.text, steps));
  say(text);
}

/** Plays `wanted` in place of the steps so far. */
function play(wanted: string[]): void {
  [steps, at] = [wanted, wanted.length];
  forStep.cancel();
  void forSteps.run((call) => replay(call, INVITATION));
}

function chooseStep(step: number): void {
  at = step;
  keep();
  forNext.cancel();
  refuse("");
  answer.value = "";
  element("undo", HTMLButtonElement).setAttribute("aria-disabled", String(at === 0));
  const before = steps.slice(0, at);
  void forStep.run(async (call) => {
    const choices = await call("choices", task.text, before);
    const heading = at ? `After step ${at}${at < taken ? ` of ${taken}` : ""}` : "At the start";
    element("now", HTMLHeadingElement).textContent = `${heading}${choices.isGoalMet ? ": the goal holds" : ""}`;
    showChoices(choices, tryStep);
    if (!question) return;
    const value = await call("ask", task.text, before, question).then((found) => ` is ${found}`, (error: Error) => {
      if (error.name === "AbortError") throw error;
      return ` has no answer:\n${error.message}`;
    });
    answer.value = `${heading}, ${question}${value}`;
  });
}

/** Takes `step` after the chosen one, or says why it does not apply. */
function tryStep(step: string): void {
  const before = steps.slice(0, at);
  if (at < taken && steps[at] === step) return goTo(at + 1);
  void forNext.run(async (call) => {
    const why = await call("refusal", task.text, before, step);
    if (why === undefined) play([...before, step]);
    else refuse(why);
  });
}

function goTo(step: number): void {
  page.showStep(step);
  chooseStep(step);
}

/** Searches on from the first `count` steps. */
function solve(count: number): void {
  const [before, agent, stop] = [steps.slice(0, count), agentMenu.value, new AbortController()];
  const setting = `${agent ? ` as ${agent}` : ""}${count ? ` after step ${count}` : ""}`;
  clear("Reading…");
  setSearch(stop);
  void forSteps.run(async (call) => {
    let progress: Progress;
    try {
      await call("begin", task.text, before, kindMenu.value, agent);
      do {
        progress = await call("run", SLICE);
        say(summary("Searching", setting, progress));
      } while (progress.ending === null && !stop.signal.aborted);
    } catch (error) {
      if (search !== stop) throw error;
      // A search that cannot be made leaves the task to be played.
      setSearch(undefined);
      await replay(call, "");
      throw error;
    }
    setSearch(undefined);
    if (progress.plan) [steps, at] = [[...before, ...progress.plan.steps], count + progress.plan.steps.length];
    if (progress.policy) at = count;
    await replay(call, summary(progress.ending ?? "Stopped", setting, progress));
    if (progress.plan && agent && taken < steps.length) refuse(`${agent} would fail in the real world, where ${refusal.textContent}`);
    if (progress.policy) {
      [policy.hidden, policy.open] = [false, true];
      element("whose", HTMLElement).textContent = `The policy${setting}`;
      policyPage.show(progress.policy.page);
    }
  });
}

export function solveOrStop(): void {
  if (!search) return solve(0);
  search.abort();
  planner.giveUp();
}

/** Shows `opened` with the steps that were last taken in it. */
export function openTask(opened: Task): void {
  task = opened;
  const kept = played(task);
  [steps, at, planText.value, isPlanTyped] = [kept.steps, kept.at, kept.typed ?? "", Boolean(kept.typed)];
  planBox.open ||= isPlanTyped;
  question = queryText.value = "";
  kindMenu.value = task.search ?? "optimal";
  showAgents(task.as ? [task.as] : [], task.as ?? "");
  clear("Reading…");
  void forSteps.run((call) => replay(call, task.hint ?? INVITATION));
}

/** Plays the same steps in the `edited` task, once the typing pauses. */
export function changeTask(edited: Task): void {
  task = edited;
  keep();
  clear("The task has changed. Reading it again…");
  reading = setTimeout(() => void forSteps.run((call) => replay(call, INVITATION)), READ_DELAY);
}

function ask(text: string): void {
  question = queryText.value = text;
  chooseStep(at);
}

const onClick = (id: string, act: (button: HTMLButtonElement) => void): void => {
  const button = element(id, HTMLButtonElement);
  button.addEventListener("click", () => act(button));
};
const onSubmit = (id: string, act: () => void): void => element(id, HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  act();
});

onClick("solve", solveOrStop);
onClick("finish", () => solve(at));
onClick("undo", () => goTo(Math.max(0, at - 1)));
onClick("restart", () => goTo(0));
onClick("try", (button) => ask(button.textContent));
onSubmit("ask", () => ask(queryText.value));
planText.addEventListener("input", () => {
  isPlanTyped = true;
  keep();
});
onSubmit("typed", () => void forNext.run(async (call) => {
  const wanted = await call("readPlan", task.text, planText.value);
  isPlanTyped = false;
  play(wanted);
}));
