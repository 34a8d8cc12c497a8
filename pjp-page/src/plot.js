"use strict";

// Names from the task reach the page only as text nodes.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  children.flat().forEach((child) => node.append(child));
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** The mark of each origin, which a table and a plot share, and its meaning. */
const MARKS = {
  observed: ["\u25cf", "observed"],
  remembered: ["\u25a1", "remembered"],
  predicted: ["\u25cb", "predicted"],
  simulated: ["\u25b7", "simulated"],
  inferred: ["!", "inferred"],
  told: ["\u201d", "told"],
  known: ["+", "known from the start"],
  expected: ["?", "expected"],
  witnessed: ["\u25b2", "from a witnessed action"],
  deduced: ["\u2234", "the only value left"],
  dropped: ["\u00d7", "dropped"],
  refuted: ["\u2298", "given up for a witnessed action"],
  none: ["\u2013", "no belief"],
};
const COLOURS = 6;
/** The height of a plot, and the room above and below its grid, in pixels. */
const [HEIGHT, MARGIN] = [200, 14];

const labels = [];

/** The colour of the rows with this label. The real rows have none. */
function tint(label) {
  if (label && !labels.includes(label)) labels.push(label);
  return `color: var(${label ? `--series-${labels.indexOf(label) % COLOURS}` : "--ink"})`;
}

const isRevised = (cell, before) => before !== undefined && String(before.texts) !== String(cell.texts);

/** Round numbers that cover `low` to `high` in about `count` steps. */
function ticks(low, high, count) {
  const rough = (high / count - low / count) || Math.max(1, Math.abs(low)) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const size = Math.max(power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999), Math.abs(low) * 1e-12);
  const first = Math.floor(low / size);
  return Array.from({ length: Math.max(2, Math.ceil(high / size) - first + 1) }, (_, k) => Number(((first + k) * size).toPrecision(14)));
}

/** The mark of `cell` in a plot. The commonest are drawn, and the others are the table's signs. */
function point(cell, x, y) {
  const shape = { class: `mark ${cell.origin}` };
  const title = svg("title", {}, cell.reasons.join("; "));
  switch (cell.origin) {
    case "real": return svg("circle", { ...shape, cx: x, cy: y, r: 2 }, title);
    case "observed": return svg("circle", { ...shape, cx: x, cy: y, r: 5 }, title);
    case "predicted": return svg("circle", { ...shape, cx: x, cy: y, r: 3 }, title);
    case "remembered": return svg("rect", { ...shape, x: x - 3, y: y - 3, width: 6, height: 6 }, title);
    case "simulated": return svg("path", { ...shape, d: `M${x - 4},${y - 5}l9,5l-9,5z` }, title);
    case "uncertain": return svg("rect", { class: "spread", x: x - 4, y: y - 2, width: 8, height: 4 }, title);
    default: return svg("text", { class: `sign ${cell.origin}`, x, y: y + 5 }, MARKS[cell.origin][0], title);
  }
}

/** The axis and the plot of a variable's `rows`, which had the cells `before` one step earlier. */
function plot({ name, levels, rows: named }, rows, before, { left, pitch, times }, step) {
  const x = (time) => (time + 0.5) * pitch;
  const y = (value) => HEIGHT - MARGIN - ((value - levels[0]) / (levels.at(-1) - levels[0])) * (HEIGHT - 2 * MARGIN);
  const axis = svg("svg", { class: "axis", width: left, height: HEIGHT, "aria-hidden": true },
    levels.map((level) => svg("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, String(level))));
  const figure = svg("svg", { width: pitch * times, height: HEIGHT, role: "img", "aria-label": `${name} over time; the rows above have the values` },
    svg("line", { class: "now", x1: x(step), x2: x(step), y1: 0, y2: HEIGHT }),
    levels.map((level) => svg("line", { class: "grid", x1: 0, x2: pitch * times, y1: y(level), y2: y(level) })));
  rows.forEach((cells, position) => {
    // Perspectives often agree, so each is drawn a little apart from the others.
    const shift = position && (position - rows.length / 2) * Math.min(4, 16 / rows.length);
    const at = (time, value) => [x(time) + shift, y(value) + shift];
    const single = (cell) => (cell?.origin === "uncertain" ? undefined : cell?.numbers[0]);
    const path = (all) => all.map((cell, time) =>
      single(cell) === undefined ? "" : `${single(all[time - 1]) === undefined ? "M" : "L"}${at(time, single(cell))}`).join("");
    const group = svg("g", { style: tint(named[position].label), class: position ? "belief" : "real" });
    if (cells.some((cell, time) => isRevised(cell, before[position][time]))) {
      group.append(svg("path", { class: "line before", d: path(before[position]) }));
    }
    group.append(svg("path", { class: "line", d: path(cells) }));
    cells.forEach((cell, time) => {
      const values = ["dropped", "refuted"].includes(cell.origin) ? [levels[0]] : cell.numbers;
      values.forEach((value) => group.append(point(cell, ...at(time, value))));
    });
    figure.append(group);
  });
  return [axis, figure];
}

