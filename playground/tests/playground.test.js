import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { browser, close, command, root, site } from "./browser.js";

after(close);

const examples = JSON.parse(readFileSync(join(root, "playground/examples.json"), "utf8"));
const planOf = (files) => execFileSync(command, ["solve", ...files], { cwd: root, stdio: "pipe", encoding: "utf8" });
const counter = (goal, name = "up") => `(define (domain d) (:functions (x)) (:visibility (public x)) (:action ${name} :effect (increase (x) 1)))
  (define (problem ${name}) (:agents a b) (:init (= (x) 0)) (:goal ${goal}))`;

/** Opens the playground. An error, a dialog or a request to another site fails the test. */
async function open(t, task, options = {}) {
  const page = await browser.newPage(options);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(dialog.message()));
  page.on("request", (request) => request.url().startsWith(site) || problems.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(`${site}/dist/${task ? `#${new URLSearchParams({ task })}` : ""}`);
  await page.locator(".cm-line").first().waitFor();
  return page;
}

const status = (page, hasText) => page.locator("#status", { hasText }).waitFor();

async function solve(page) {
  await page.getByRole("button", { name: "Solve" }).click();
  await page.getByRole("button", { name: "Solve" }).waitFor();
  assert.match(await page.locator("#status").textContent(), /^Solved/);
  const frame = page.frameLocator("#page");
  await frame.locator("#plan button").first().waitFor();
  return frame;
}

for (const { name, files } of examples) {
  test(`${name} gives the command's plan`, async (t) => {
    const page = await open(t);
    await page.getByLabel("Example").selectOption({ label: name });
    const steps = await (await solve(page)).locator("#plan button").allTextContents();
    assert.equal(steps.slice(1).map((step) => `(${step.replace(/^\d+ /, "")})\n`).join(""), planOf(files));
  });
}

test("each result on one page is seen, also after a task with no plan", async (t) => {
  const page = await open(t);
  const isDrawn = async (frame) => {
    await frame.locator("svg.axis:not([width='0'])").first().waitFor();
    const blank = await page.locator("#page").screenshot({ style: "#page { opacity: 0 }" });
    return !blank.equals(await page.locator("#page").screenshot());
  };
  for (const { name, files } of [examples[0], examples[1], examples[1]]) {
    await page.getByLabel("Example").selectOption({ label: name });
    const frame = await solve(page);
    assert.equal(await frame.locator("#plan button:visible").count(), planOf(files).split("\n").length);
    assert.ok(await isDrawn(frame), name);
  }
  await page.getByLabel("Task").fill(counter("(< (x) 0)").replace("(:init", "(:ranges (x integer [-9,9])) (:init"));
  await page.getByRole("button", { name: "Solve" }).click();
  await status(page, /^No plan exists[^]*nothing brings about/);
  assert.ok(await page.locator("#page").isHidden());
  await page.getByLabel("Task").fill(counter("(believes a (= (x) 2))"));
  assert.ok(await isDrawn(await solve(page)));
});

test("a typing mistake is marked on its token", async (t) => {
  const page = await open(t, counter("(= (x) 2)"));
  await page.getByLabel("Task").click();
  await page.keyboard.press("Control+End");
  for (let count = 0; count < 3; count++) await page.keyboard.press("ArrowLeft");
  await page.keyboard.type("z");
  assert.equal(await page.locator(".cm-lintRange-error").first().textContent(), "2z");
});

test("an endless search shows progress and stops, and the keyboard is enough to go on", async (t) => {
  const page = await open(t, counter("(= (* (x) (x)) 2)"));
  await page.getByLabel("Task").press("Control+Enter");
  await status(page, /^Searching.* nodes/);
  await page.getByRole("button", { name: "Stop" }).press("Enter");
  await status(page, /^Stopped: none has fewer than \d+/);
  await page.getByLabel("Query").fill("(+ (x) 7)");
  await page.keyboard.press("Enter");
  assert.equal(await page.locator("#answer:not(:empty)").textContent(), "7");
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

test("it fits a phone", async (t) => {
  const page = await open(t, null, { viewport: { width: 340, height: 700 } });
  const frame = await solve(page);
  await frame.locator("svg.axis:not([width='0'])").first().waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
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
  const bytes = readdirSync(folder).reduce((sum, file) => sum + gzipSync(readFileSync(join(folder, file)), { level: 9 }).length, 0);
  t.diagnostic(`${bytes} bytes with gzip`);
  assert.ok(bytes <= 1.5e6, `${bytes}`);
});
