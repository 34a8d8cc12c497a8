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

const plain = (texts) => texts.map((text) => text.replace(/\s/g, " "));

const row = async (page, name) =>
  plain(await page.locator("tr", { has: page.getByRole("rowheader", { name, exact: true }) }).first().locator("td").allInnerTexts()).join("|");

test("stepping by keyboard shows the lie rewrite the past", async (t) => {
  const page = await open(t, EXAMPLE_1);
  assert.equal(await row(page, "b believes"), "3 ○|4 ●|5 ○|6 ●|6.33 ○|6.67 ○|7 ●|7.33 ○");
  await page.keyboard.press("ArrowLeft");
  assert.deepEqual(plain(await page.locator("td.revised").allInnerTexts()), ["6.33 ○", "6.67 ○"]);
  assert.equal(await page.locator("path.before").count(), 1);
  await page.keyboard.press("ArrowLeft");
  assert.equal(await row(page, "b believes"), "3 ○|4 ●|5 ○|6 ●|7 ○|8 ○");
  await page.keyboard.press("Home");
  assert.equal(await page.locator("#status").textContent(), "Step 0 of 7: the start");
  for (const key of ["Tab", "Tab", "ArrowRight", "Tab", "Enter"]) await page.keyboard.press(key);
  assert.match(await page.locator("#status").textContent(), /^Step 2 of 7: stop/);
});

test("symbols have no plot, and the key has only the marks that occur", async (t) => {
  const page = await open(t, MARBLE);
  assert.match(await row(page, "sally believes"), /^basket ●\|basket □.*\|×$/);
  assert.equal(await page.locator("path.line").count(), 0);
  assert.deepEqual(plain(await page.locator("#key span").allInnerTexts()), ["● observed", "□ remembered", "× dropped"]);
  await page.keyboard.press("Home");
  assert.deepEqual(plain(await page.locator("#key span").allInnerTexts()), ["● observed"]);
});

test("values that differ look different", async (t) => {
  for (const [first, second] of [["1.001", "1.004"], ["1234567890", "1234570890"]]) {
    const task = join(scratch, "near.pddl");
        writeFileSync(task, `(define (domain d) (:predicates (shut)) (:functions (x)) (:visibility (public shut) (observes ?i (x) (not (shut))))
        (:action nudge :effect (and (shut) (assign (x) ${second}))))
      (define (problem p) (:agents a) (:init (= (x) ${first})) (:goal (and (shut) (believes a (= (x) ${first})))))`);
const page = await open(t, [task]);
    assert.deepEqual([await row(page, "(x)"), await row(page, "a believes")], [`${first}|${second}`, `${first} ●|${first} □`]);
    assert.ok(await page.getByText(`a believes (x) is ${first}, wrongly.`).isVisible());
  }
});

test("one who knows is told from one who is unsure, and nothing is cut off", async (t) => {
  const page = await open(t, ["tests/cases/uncertain/coin.pddl"]);
  assert.match(await row(page, "b thinks a believes"), /\|knows which: false or true$/);
  assert.match(await row(page, "c thinks a believes"), /\|unsure: false or true$/);
  assert.ok(await page.locator("#plan").getByText("b thinks a knows whether (tails) is false or true, but b does not know which.").isVisible());
  for (const width of [1280, 340]) {
    await page.setViewportSize({ width, height: 700 });
    await page.waitForFunction((most) => document.querySelector("thead th").offsetWidth <= most, width / 2);
    assert.deepEqual(await page.locator("th, td").evaluateAll((all) => all.filter((own) => own.scrollWidth > own.clientWidth).map((own) => own.textContent)), []);
  }
});

test("a reason names values, a variable that it cites has a row, and a simulated point has its own mark", async (t) => {
  const patrol = await open(t, ["tests/cases/stories/patrol.pddl"]);
  assert.match(await patrol.locator("#reasons").innerText(), /bob believes \(guard\) is 7: predicted from 0 at 0, 1 at 1/);
  const shapes = (origin) => patrol.locator(`.mark.${origin}`).evaluateAll((all) => [...new Set(all.map((own) => own.tagName))]);
  assert.deepEqual([await shapes("simulated"), await shapes("predicted")], [["path"], ["circle"]]);
  const muddy = await open(t, ["tests/cases/uncertain/muddy-3-2.pddl"]);
  assert.match(await muddy.locator("#reasons").innerText(), /\(steps-up c0\) would have had another value/);
  assert.equal(await row(muddy, "(steps-up c0)"), "false|false|false|true");
});

test("the arrow keys keep the focus", async (t) => {
  const page = await open(t, EXAMPLE_1);
  await page.getByRole("region", { name: "Values over time" }).focus();
  await page.keyboard.press("ArrowLeft");
  assert.equal(await page.evaluate(() => document.activeElement.id), "scroll");
  await page.getByRole("button", { name: "3 share a sa" }).click();
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "4 stop");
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
  assert.equal(await row(page, "<i> believes"), `x ●|${symbol} ●`);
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
  assert.match(await row(page, "ann believes"), /\|unsure: \w+ or \w+\|/);
  assert.ok(await page.locator("td[title*='rules out']").count() > 0);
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
    assert.match(await page.locator("#plan li").nth(3).innerText(), /^3 open basket\s+sally does .* false belief that \(marble\) = basket\./);});
