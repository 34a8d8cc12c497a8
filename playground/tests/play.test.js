// Taking steps by hand, and asking the planner from there.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { close, open, pick, press, sees, solve } from "./browser.js";

after(close);

const applicable = (page) => page.locator("#applicable button").allInnerTexts();

test("a story is played, taken back, typed and finished in one visit", async (t) => {
  const page = await open(t);
  const frame = page.frameLocator("#page");
  await sees(page, "#motives li", /anne does \(move basket box\)/);
  assert.deepEqual(await applicable(page), ["move basket basket", "move basket box", "come-in"]);

  await page.getByText("Actions that do not apply").click();
  await press(page, "take");
  await sees(page, "#refusal", /does not apply\s+needs: \(opened \(marble\)\)/);

  await press(page, "move basket box");
  await sees(frame, "#plan p", "sally believes (marble) is basket, wrongly.");
  assert.ok(await page.locator("#refusal").isHidden());
  await sees(page, "#now", "After step 1");
  await press(page, "come-in");
  await sees(page, "#motives li", /sally does \(open basket\).*false belief/);
  assert.ok(await page.evaluate(() => document.activeElement.matches("#applicable button")));

  // A step that she has no motive for can still be tried.
  await press(page, "open box");
  await sees(frame, "#status", "Step 3 of 3: open box");
  await press(page, "Step back");
  await sees(frame, "#status", "Step 2 of 3");
  await sees(page, "#now", "After step 2 of 3");
  await press(page, "open basket");
  await sees(frame, "#status", "Step 3 of 3: open basket");

  await press(page, "Finish from here");
  await sees(page, "#status", /^Solved after step 3: 2 steps/);
  await sees(page, "#now", "After step 5: the goal holds");

  await page.getByText("Type or paste a whole plan").click();
  const plan = page.getByLabel("Plan", { exact: true });
  assert.equal(await plan.inputValue(), "(move basket box)\n(come-in)\n(open basket)\n(open box)\n(take)");
  await plan.fill("come-in, opne box");
  await press(page, "Play");
  await sees(page, "#refusal", /opne/);
  assert.equal(await plan.inputValue(), "come-in, opne box");
  await plan.fill("come-in, open box, take");
  await press(page, "Play");
  await sees(page, "#refusal", /step 3, \(take\), does not apply/);
  await sees(frame, "#status", "Step 2 of 2");
  assert.doesNotMatch(await page.locator("#status").innerText(), /Solved/);
});

test("one chosen step drives the slider, the table, the actions and the answer", async (t) => {
  const page = await open(t);
  const frame = await solve(page);
  await sees(page, "#example", `(@jp ("b[sally]") (marble)) is what sally believes of (marble).`);
  await page.locator("#try").click();
  await sees(page, "#answer", `After step 5, (@jp ("b[sally]") (marble)) is box`);
  await frame.getByRole("button", { name: "2 come-in" }).click();
  await sees(page, "#answer", `After step 2 of 5, (@jp ("b[sally]") (marble)) is basket`);
  assert.equal(await frame.getByLabel("Step", { exact: true }).inputValue(), "2");
  assert.equal(await frame.locator("tr", { hasText: "sally believes" }).locator("td").count(), 3);
  await frame.getByLabel("Step", { exact: true }).press("Home");
  await sees(page, "#answer", /^At the start/);
  assert.ok((await applicable(page)).includes("come-in"));
});

test("she plans as an agent, walks a policy, sees a lie, and finds the tutorial", async (t) => {
  const page = await open(t);
  await pick(page, "Ann plans on a false belief");
  await solve(page);
  await sees(page, "#refusal", /^ann would fail in the real world, where step 2, \(take ann\), does not apply/);
  await page.getByLabel("Planner").selectOption({ label: "in the real world" });
  await sees(await solve(page), "#plan button", "1 walk ann shed");

  await pick(page, "A robot looks, and then decides");
  await solve(page);
  const policy = page.frameLocator("#policy");
  await policy.locator("details[name=after-0] > summary").last().click();
  await sees(policy, ".learnt", "(mug) is study or attic");

  await pick(page, "A lie lures the guard");
  assert.ok(await page.locator("#policy").isHidden());
  await sees(page, "#motives li", "guard has no motive for any step.");
  await press(page, "cry-fire");
  await sees(page, "#motives li", /guard does \(run-out\).*false belief that \(fire\) = true/);

  // A search that cannot be made says why, and leaves the task to be played.
  await pick(page, "Grapevine: the paper's G4");
  await page.getByLabel("Search").selectOption("policy");
  await press(page, "Solve");
  await sees(page, "#status", "A policy is one agent's. Choose as whom to plan.");
  await page.getByLabel("Planner").selectOption("a");
  await press(page, "Solve");
  await sees(page, "#status", /policies mean nothing under `pjp`/);
  assert.ok(await page.locator("#applicable").isVisible());

  await page.getByRole("link", { name: "Tutorial" }).click();
  await sees(page, "h1", "Tutorial");
  await page.getByRole("link", { name: "playground", exact: true }).click();
  await sees(page, ".cm-line", "(define (domain grapevine)");
});
