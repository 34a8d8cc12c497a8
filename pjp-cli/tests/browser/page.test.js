// Drives the page of `pjp explain --html` in Chromium. PJP names the binary, CHROMIUM the browser.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "pjp-"));
const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)).find(existsSync);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium") });
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

const EXAMPLE_1 = ["domain.pddl", "example1.pddl", "--plan", "example1.plan"].map((word) =>
  word.startsWith("--") ? word : `examples/grapevine/${word}`);
const MARBLE = ["examples/marble/domain.pddl", "examples/marble/surprise.pddl"];

/** Opens the page for these arguments. An error or a request for anything else fails the test. */
async function open(t, args, options = {}) {
  const out = join(scratch, "page.html");
  execFileSync(process.env.PJP ?? join(root, "target/release/pjp"), ["explain", ...args, "--html", out], { cwd: root, stdio: "pipe" });
  const page = await browser.newPage(options);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => problems.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || problems.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(pathToFileURL(out).href);
  return page;
}

const row = async (page, name) =>
  (await page.locator("tr", { has: page.getByRole("rowheader", { name, exact: true }) }).locator("td").allTextContents()).join("|");

test("stepping by keyboard shows the lie rewrite the past", async (t) => {
  const page = await open(t, EXAMPLE_1);
  assert.equal(await row(page, "b[b]"), "3 ○|4 ●|5 ○|6 ●|6.33 ○|6.67 ○|7 ●|7.33 ○");
  await page.keyboard.press("ArrowLeft");
  assert.deepEqual(await page.locator("td.revised").allTextContents(), ["6.33 ○", "6.67 ○"]);
  assert.equal(await page.locator("path.before").count(), 1);
  await page.keyboard.press("ArrowLeft");
  assert.equal(await row(page, "b[b]"), "3 ○|4 ●|5 ○|6 ●|7 ○|8 ○");
  await page.keyboard.press("Home");
  assert.equal(await page.locator("#status").textContent(), "Step 0 of 7: the start");
  for (const key of ["Tab", "Tab", "ArrowRight", "Tab", "Enter"]) await page.keyboard.press(key);
  assert.match(await page.locator("#status").textContent(), /^Step 2 of 7: stop/);
});

test("symbols are lanes, and a dropped belief is marked", async (t) => {
  const page = await open(t, MARBLE);
  assert.equal(await page.locator("rect.lane.dropped").count(), 1);
  assert.equal(await page.locator("path.line").count(), 0);
});

test("it fits a phone", async (t) => {
  for (const args of [EXAMPLE_1, MARBLE]) {
    const page = await open(t, args, { viewport: { width: 340, height: 700 } });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  }
});

test("it follows the colour scheme", async (t) => {
  const background = async (colorScheme) =>
    (await open(t, MARBLE, { colorScheme })).evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.deepEqual([await background("light"), await background("dark")], ["rgb(255, 255, 255)", "rgb(21, 24, 29)"]);
});

test("names stay text", async (t) => {
  const [name, symbol] = ["</script><b>&amp", "<!--<script></title><img src=x>"];
  const task = join(scratch, "names.pddl");
  writeFileSync(task, `(define (domain d) (:functions (${name})) (:visibility (public ${name}))
      (:action ${name} :effect (assign (${name}) '${symbol}')))
    (define (problem ${name}) (:agents <i>) (:ranges (${name} enumerate ['x', '${symbol}']))
      (:init (assign (${name}) 'x')) (:goal (believes <i> (= (${name}) '${symbol}'))))`);
  const page = await open(t, [task]);
  assert.equal(await page.title(), `${name}: who believes what`);
  assert.equal(await row(page, "b[<i>]"), `x ●|${symbol} ●`);
  assert.equal(await page.locator("b, i, img").count(), 0);
});


test("the table lines up with the plot, and scrolls to the chosen step", async (t) => {
  const page = await open(t, EXAMPLE_1, { viewport: { width: 340, height: 700 } });
  const middle = (locator) => locator.evaluate((node) => {
    const { left, right } = node.getBoundingClientRect();
    return (left + right) / 2;
  });
  for (const [key, time] of [["End", "7"], ["Home", "0"]]) {
    await page.keyboard.press(key);
    const column = await middle(page.getByRole("columnheader", { name: time, exact: true }).first());
    assert.ok(Math.abs(column - await middle(page.locator("line.now").first())) < 1.5 && column > 60 && column < 340, `${column}`);
  }
});

test("a cell holds a set, and says what was ruled out", async (t) => {
  const page = await open(t, ["tests/cases/uncertain/cups.pddl", "--plan", "lift left, lower left, palm middle, lift middle, lower middle"]);
  assert.match((await page.locator("td").allTextContents()).join("|"), /\{\w+, \w+\}/);
  assert.ok(await page.locator("td[title*='; not ']").count() > 0);
});

test("choosing a branch of a policy shows what is held possible along it", async (t) => {
  const policy = join(scratch, "house.policy");
  writeFileSync(policy, "(go kitchen)\nif (= (mug) kitchen): (take) (go hall)\nelse: (go hall) (ask)\n  if (= (answer) study): (go study) (take) (go hall)\n  else: (go attic) (take) (go hall)\n");
  const page = await open(t, ["examples/house.pddl", "--policy", policy]);
  const [found, missed] = await page.locator("details[name=after-0] > summary").all();
  await missed.click();
  assert.ok(await page.getByText("(mug) is study or attic").first().isVisible());
  await found.focus();
  await page.keyboard.press("Enter");
  assert.equal(await page.getByText("(mug) is study or attic").first().isVisible(), false);
  assert.ok(await page.getByText("(mug) = kitchen").first().isVisible());
});

test("a step of a story says why its actor takes it", async (t) => {
  const page = await open(t, ["examples/sally.pddl"]);
  for (const key of ["Home", "ArrowRight", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  assert.match(await page.locator("#status").textContent(), /open basket\. sally does .* false belief that \(marble\) = basket\.$/);
});
