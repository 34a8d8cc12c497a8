// Serves the built playground on this machine, and starts Chromium. CHROMIUM names another browser.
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
