// Nothing that a visitor wrote is lost, and nothing stale is shown.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { close, counter, open, pick, press, sees, solve } from "./browser.js";

after(close);

const chosen = (page) => page.locator("#examples option:checked").innerText();

/** Adds `text` to the task with no key press, as the mouse does. */
const paste = (page, text) => page.getByLabel("Task").evaluate((editor, pasted) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", pasted);
  editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}, text);

test("her text, her steps and her example outlast reloads, examples and Back", async (t) => {
  const page = await open(t);
  await pick(page, "A lie lures the guard");
  await press(page, "cry-fire");
  await sees(page, "#now", "After step 1");
  await page.reload();
  await sees(page, "#now", "After step 1");
  assert.equal(await chosen(page), "A lie lures the guard");

  await paste(page, "; my first note\n");
  await page.reload();
  await sees(page, ".cm-line", "; my first note");
  assert.equal(await chosen(page), "My A lie lures the guard");

  await pick(page, "Coin in the Box");
  await paste(page, "; my second note\n");
  await pick(page, "The pocketed key");
  await page.goBack();
  await sees(page, ".cm-line", "; my second note");
  await pick(page, "My A lie lures the guard");
  await sees(page, ".cm-line", "; my first note");
  await sees(page, "#now", "After step 1");
  await page.goto(page.url().replace(/#.*/, ""));
  await sees(page, ".cm-line", "; my first note");

  // Two tabs that edit one task each keep their own text.
  const other = await page.context().newPage();
  await other.goto(page.url());
  await sees(other, ".cm-line", "; my first note");
  await paste(other, "; in another tab\n");
  await sees(other, "#status", /^Choose an action/);
  await paste(page, "; in this tab\n");
  await Promise.all([page.reload(), other.reload()]);
  await Promise.all([sees(page, ".cm-line", "; in this tab"), sees(other, ".cm-line", "; in another tab")]);

  page.once("dialog", (dialog) => dialog.accept());
  await press(page, "Delete");
  assert.deepEqual(await page.locator("optgroup[label='Your tasks'] option").allTextContents(), ["My A lie lures the guard", "My Coin in the Box"]);
});

test("a plan that she has typed outlasts a reload and another example, until it is played", async (t) => {
  const page = await open(t);
  const box = page.getByLabel("Plan", { exact: true });
  await pick(page, "A lie lures the guard");
  await page.getByText("Type or paste a whole plan").click();
  await box.fill("cry-fire ; unplayed");
  await pick(page, "Coin in the Box");
  assert.equal(await box.inputValue(), "");
  await pick(page, "A lie lures the guard");
  await page.reload();
  await sees(page, "#now", "At the start");
  assert.equal(await box.inputValue(), "cry-fire ; unplayed");

  await press(page, "Play");
  await sees(page, "#now", "After step 1");
  await page.reload();
  await sees(page, "#now", "After step 1");
  assert.equal(await box.inputValue(), "(cry-fire)");
});

test("where the browser keeps nothing, the address holds her text", async (t) => {
  const page = await open(t, null, {}, (blank) => blank.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  }));
  await paste(page, "; a note\n");
  await page.reload();
  await sees(page, ".cm-line", "; a note");
});

test("an edit or another example takes away all that is stale", async (t) => {
  const page = await open(t, counter("(= (x) 2)"));
  await solve(page);
  await page.getByLabel("Query").fill("(x)");
  await press(page, "Ask");
  await sees(page, "#answer", "(x) is 2");

  await page.getByLabel("Task").fill(counter("(= (x) 2)").replace("(x) 1", "(y) 1"));
  await sees(page, "#status", /error/);
  assert.ok(await page.locator("#answer").isHidden() && await page.locator("#page").isHidden());

  await page.getByLabel("Task").fill(counter("(= (x) 1)").replace("(increase (x) 1)", "(increase (x) 5)"));
  await sees(page, "#answer", "After step 2, (x) is 10");
  await sees(page.frameLocator("#page"), "td", "10");
  assert.doesNotMatch(await page.locator("#status").innerText(), /Solved/);

  await page.getByLabel("Task").fill(counter("(= (* (x) (x)) 2)"));
  await press(page, "Solve");
  await sees(page, "#status", /^Searching/);
  await pick(page, "A lie lures the guard");
  await sees(page, "#motives li", "thief does");
  assert.match(await page.locator("#status").innerText(), /^The thief can cry fire/);
  assert.equal(await page.locator("#solve").innerText(), "Solve");
});

test("a part that fails to load says so, and Solve tries again", async (t) => {
  for (const part of ["worker.js", "pjp.wasm", "main.js"]) {
    const page = await open(t, null, {}, (blank) => blank.context().route(`**/${part}`, (route) => route.abort()));
    await sees(page, "#status", /could not be loaded/);
    await page.context().unrouteAll();
    if (part === "main.js") await page.reload();
    await solve(page);
  }
});
