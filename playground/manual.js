// Writes the manual as pages beside the playground, so that the two can link to each other.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Marked } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";

const PLAYGROUND = "browser.md#the-playground";

const markdown = new Marked(gfmHeadingId(), {
  renderer: {
    // The site has no other file of the repository, so a link to one becomes plain text.
    link({ href, tokens }) {
      const text = this.parser.parseInline(tokens);
      if (href.startsWith("../")) return text;
      return `<a href="${href === PLAYGROUND ? "../" : href.replace(/^([\w-]+)\.md/, "$1.html")}">${text}</a>`;
    },
  },
});

export function writeManual(folder) {
  mkdirSync(folder, { recursive: true });
  for (const file of readdirSync("../docs").filter((name) => name.endsWith(".md"))) {
    const text = readFileSync(`../docs/${file}`, "utf8");
    writeFileSync(`${folder}/${file.replace(/md$/, "html")}`, `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>pjp: ${text.match(/^# (.*)/)[1]}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="../manual.css">
<nav><a href="../">Back to the playground</a></nav>
${markdown.parse(text)}`);
  }
}
