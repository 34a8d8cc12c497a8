// Runs pjp away from the page's thread.
import start, { check, Solver } from "../generated/pjp_playground.js";
import type { Calls, Diagnostic, Progress, Reply, Request } from "./messages.ts";

const started = start({ module_or_path: new URL("pjp.wasm", import.meta.url) });
let solver: Solver | undefined;

function current(): Solver {
  if (!solver) throw new Error("Press Solve first.");
  return solver;
}

const calls: Calls = {
  check: (text) => JSON.parse(check(text)) as Diagnostic[],
  begin(text, isFast) {
    solver?.free();
    solver = undefined;
    solver = new Solver(text, isFast);
  },
  run: (milliseconds) => JSON.parse(current().run(milliseconds)) as Progress,
  page: () => current().page(),
  ask: (query, step) => current().ask(query, step),
};

async function answer({ id, name, args }: Request): Promise<Reply> {
  try {
    await started;
    return { id, value: Reflect.apply(calls[name], calls, args) };
  } catch (error) {
    const isTrap = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    const message = error instanceof Error ? error.message : String(error);
    return { id, isTrap, error: isTrap ? `This task needs more than the browser gives (${message}).` : message };
  }
}

addEventListener("message", async ({ data }: MessageEvent<Request>) => postMessage(await answer(data)));
