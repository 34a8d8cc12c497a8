// Puts the page together in dist/, and with `serve` serves it.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { context } from "esbuild";
import { writeManual } from "./manual.js";

const examples = JSON.parse(readFileSync("examples.json", "utf8")).map(({ files, ...example }) =>
  ({ ...example, text: files.map((file) => readFileSync(`../${file}`, "utf8")).join("\n") }));
writeFileSync("generated/examples.json", JSON.stringify(examples));

mkdirSync("dist", { recursive: true });
copyFileSync("web/index.html", "dist/index.html");
copyFileSync("generated/pjp_playground_bg.wasm", "dist/pjp.wasm");
writeManual("dist/manual");
const bundler = await context({
  entryPoints: ["web/main.ts", "web/worker.ts", "web/style.css", "web/manual.css"], outdir: "dist", bundle: true, minify: true, format: "esm",
});
await bundler.rebuild();
if (process.argv[2] === "serve") {
  const { port } = await bundler.serve({ servedir: "dist", host: "127.0.0.1" });
  console.log(`http://127.0.0.1:${port}/`);
} else {
  await bundler.dispose();
}
