// Runs pjp away from the page's thread.
import start, { check, Game, Solver } from "../generated/pjp_playground.js";
import type { Calls, Choices, Diagnostic, Progress, Replay, Reply, Request } from "./messages.ts";

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Why the module has not loaded, if it has not. */
const loadError = start({ module_or_path: new URL("pjp.wasm", import.meta.url) }).then(() => undefined, messageOf);
let latest: { text: string; game: Game } | undefined;
let solver: Solver | undefined;

function game(text: string): Game {
  if (latest?.text !== text) {
    const read = new Game(text);
    latest?.game.free();
    latest = { text, game: read };
  }
  return latest.game;
}

const calls: Calls = {
  check: (text) => JSON.parse(check(text)) as Diagnostic[],
  readPlan: (text, plan) => game(text).readPlan(plan),
  replay: (text, steps) => JSON.parse(game(text).replay(steps)) as Replay,
  choices: (text, steps) => JSON.parse(game(text).choices(steps)) as Choices,
  refusal: (text, steps, step) => game(text).refusal(steps, step),
  ask: (text, steps, query) => game(text).ask(steps, query),
  begin(text, steps, kind, agent) {
    solver?.free();
    solver = undefined;
    solver = new Solver(game(text), steps, kind, agent);
  },
  run(milliseconds) {
    if (!solver) throw new Error("Stopped.");
    return JSON.parse(solver.run(milliseconds)) as Progress;
  },
};

async function answer({ id, name, args }: Request): Promise<Reply> {
  const unloaded = await loadError;
  if (unloaded !== undefined) return { id, isBroken: true, error: `The planner could not be loaded (${unloaded}). Press Solve to try again.` };
  try {
    return { id, value: Reflect.apply(calls[name], calls, args) };
  } catch (error) {
    const isBroken = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    return { id, isBroken, error: isBroken ? `This task needs more than the browser gives (${messageOf(error)}).` : messageOf(error) };
  }
}

addEventListener("message", async ({ data }: MessageEvent<Request>) => postMessage(await answer(data)));
