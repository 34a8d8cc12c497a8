import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { close, command, counter, open, pick, press, root, sees, solve } from "./browser.js";

after(close);

const examples = JSON.parse(readFileSync(join(root, "playground/examples.json"), "utf8"));
const planOf = (files) => execFileSync(command, ["solve", ...files], { cwd: root, stdio: "pipe", encoding: "utf8" });

test("each example opens with no message, gives the command's plan and is drawn", async (t) => {
  const page = await open(t);
  for (const { name, files, as } of examples) {
    await pick(page, name);
    const diagnostics = JSON.parse(execFileSync(command, ["check", ...files, "--json"], { cwd: root, stdio: "pipe" })).diagnostics;
    assert.deepEqual(diagnostics, [], name);
    const frame = await solve(page);
    const steps = await frame.locator("#plan button").allTextContents();
    if (!as) assert.equal(steps.slice(1).map((step) => `(${step.replace(/^\d+ /, "")})\n`).join(""), planOf(files));
    await frame.locator("td").first().waitFor();
    const blank = await page.locator("#page").screenshot({ style: "#page { opacity: 0 }" });
    assert.ok(!blank.equals(await page.locator("#page").screenshot()), name);
  }
  await page.getByLabel("Task").fill(counter("(< (x) 0)").replace("(:init", "(:ranges (x integer [-9,9])) (:init"));
  await press(page, "Solve");
  await sees(page, "#status", /^No plan exists[^]*nothing brings about/);
  await page.getByLabel("Task").fill(counter("(believes a (= (x) 2))"));
  await sees(await solve(page), "#plan button", "2 up");
});

test("a typing mistake is marked on its token, also after a line separator", async (t) => {
  const page = await open(t, `; a note\u2028${counter("(= (x) 2)")}`);
  await page.getByLabel("Task").click();
  await page.keyboard.press("Control+End");
  for (let count = 0; count < 3; count++) await page.keyboard.press("ArrowLeft");
  await page.keyboard.type("z");
  assert.equal(await page.locator(".cm-lintRange-error").first().textContent(), "2z");
});

test("an endless search shows progress and stops, and the keyboard is enough to go on", async (t) => {
  const page = await open(t, counter("(= (* (x) (x)) 2)"));
  await page.getByLabel("Task").press("Control+Enter");
  await sees(page, "#status", /^Searching.* nodes/);
  await page.getByRole("button", { name: "Stop" }).press("Enter");
  await sees(page, "#status", /^Stopped: none has fewer than \d+/);
  await page.getByLabel("Query").fill("(+ (x) 7)");
  await page.keyboard.press("Enter");
  await sees(page, "#answer", "At the start, (+ (x) 7) is 7");
});

test("a name in a link stays text", async (t) => {
  const name = "</script><script>alert.x.y</script><img>";
  const page = await open(t, counter("(believes a (= (x) 2))", name));
  const frame = await solve(page);
  assert.equal(await frame.locator("#plan button").last().textContent(), `2 ${name}`);
  await page.getByLabel("Query").fill("(<img>)");
  await page.keyboard.press("Enter");
  assert.match(await page.locator("#answer:not(:empty)").textContent(), /<img>/);
  assert.equal(await page.locator("img:not(.cm-widgetBuffer)").count() + await frame.locator("img").count(), 0);
});

test("formulas as deep as the limit allows do not overflow the stack", async (t) => {
  const nested = (opening, count, inner) => `${opening.repeat(count)}${inner}${")".repeat(count * (opening.split("(").length - 1))}`;
  const goals = [nested("(not ", 194, "(= (x) 2)"), `(= ${nested("(+ 0 ", 194, "(x)")} 2)`, nested("(believes a (believes b ", 97, "(= (x) 2)")];
  for (const semantics of ["pjp", "jp", "forward"]) {
    for (const goal of goals) {
      await solve(await open(t, `(:semantics ${semantics}) ${counter(goal).replace("(public x)", "(observes ?i (x) (> (x) 0))")}`));
    }
  }
});

test("it fits a phone, where only the one table scrolls sideways", async (t) => {
  const page = await open(t, null, { viewport: { width: 340, height: 700 } });
  for (const { name } of examples) {
    await pick(page, name);
    const frame = await solve(page);
    // A browser lays out a frame only once it is in view.
    await page.locator("#page").scrollIntoViewIfNeeded();
    const inner = await (await page.locator("#page").elementHandle()).contentFrame();
    await inner.waitForFunction(() => innerWidth === 340 && Math.abs(innerHeight - document.body.offsetHeight) <= 2 && document.querySelector("thead th").offsetWidth > 60);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340, name);
    const scrolling = await frame.locator("html, body *").evaluateAll((all) =>
      all.filter((own) => own instanceof HTMLElement && own.clientWidth > 0 && own.scrollWidth > own.clientWidth + 1).map((own) => own.id || own.textContent));
    assert.deepEqual(scrolling.filter((id) => id !== "scroll"), [], name);
  }
});

test("a program with domain! solves a task, and keeps to its limits", async (t) => {
  const output = await (await open(t)).evaluate(async () => {
    const { default: start, solve } = await import("/generated/compiled.js");
    await start({ module_or_path: "/generated/compiled_bg.wasm" });
    return solve();
  });
  assert.equal(output, `${planOf(["examples/marble/domain.pddl", "examples/marble/surprise.pddl"])}Stopped(Time) Stopped(Cancelled)`);
});

test("the download is at most 1.5 MB", (t) => {
  const folder = join(root, "playground/dist");
  const bytes = readdirSync(folder).filter((file) => file !== "manual").reduce((sum, file) => sum + gzipSync(readFileSync(join(folder, file)), { level: 9 }).length, 0);
  t.diagnostic(`${bytes} bytes with gzip`);
  assert.ok(bytes <= 1.5e6, `${bytes}`);
});
