// A benchmark: G4 in the browser beside the command on one thread, by the median.
import { execFileSync } from "node:child_process";
import { browser, close, command, root, site } from "./browser.js";

const RUNS = 41;
const median = (times) => times.sort((a, b) => a - b)[times.length >> 1];
const page = await browser.newPage();
await page.goto(`${site}/dist/`);
// The browser's clock is coarse, so each figure is the mean of ten.
const here = median(await page.evaluate(async (length) => {
  const { default: start, Game, Solver } = await import("/generated/pjp_playground.js");
  await start({ module_or_path: "/dist/pjp.wasm" });
  const { text } = (await (await fetch("/generated/examples.json")).json()).find(({ name }) => name.includes("G4"));
  return Array.from({ length }, () => {
    const solvers = Array.from({ length: 10 }, () => new Solver(new Game(text), [], "optimal", ""));
    const began = performance.now();
    solvers.forEach((solver) => solver.run(60_000));
    return (performance.now() - began) / solvers.length;
  });
}, RUNS));
const words = ["solve", "examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl", "--threads", "1", "--json"];
const there = median(Array.from({ length: RUNS }, () => 1e3 * JSON.parse(execFileSync(command, words, { cwd: root, stdio: "pipe" })).search_seconds));
console.log(`G4: ${here.toFixed(2)} ms in the browser, ${there.toFixed(2)} ms natively, a ratio of ${(here / there).toFixed(2)}`);
await close();
