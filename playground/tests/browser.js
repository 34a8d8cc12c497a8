// Serves the built playground on this machine, and starts Chromium. CHROMIUM names another browser.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { context } from "esbuild";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const command = process.env.PJP ?? join(root, "target/release/pjp");

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)).find(existsSync);
export const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium") });

const server = await context({});
const { port } = await server.serve({ servedir: join(root, "playground"), host: "127.0.0.1", port: 0 });
export const site = `http://127.0.0.1:${port}`;

export const close = () => Promise.all([browser.close(), server.dispose()]);

export const counter = (goal, name = "up") => `(define (domain d) (:functions (x)) (:visibility (public x)) (:action ${name} :effect (increase (x) 1)))
  (define (problem ${name}) (:agents a b) (:init (= (x) 0)) (:goal ${goal}))`;

/** Opens the playground. An error, a dialog that no one expects or a request to another site fails the test. */
export async function open(t, task, options = {}, prepare = () => {}) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => dialog.type() === "confirm" || problems.push(dialog.message()));
  page.on("request", (request) => request.url().startsWith(site) || problems.push(request.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });
  await prepare(page);
  await page.goto(`${site}/dist/${task ? `#${new URLSearchParams({ task })}` : ""}`);
  return page;
}

/** Waits until an element that matches `selector` is visible with this text. */
export const sees = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

export const press = (page, name) => page.getByRole("button", { name, exact: true }).locator("visible=true").first().click();

export async function pick(page, label) {
  await page.getByLabel("Example").selectOption({ label });
  await page.locator("#result").waitFor();
}

/** Presses Solve, and gives the frame that explains the plan. */
export async function solve(page) {
  await press(page, "Solve");
  await sees(page, "#status", /^Solved/);
  const frame = page.frameLocator("#page");
  await frame.locator("#plan button").first().waitFor();
  return frame;
}
