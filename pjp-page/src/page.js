"use strict";

// Names from the task reach the page only as text nodes.
const data = JSON.parse(document.getElementById("data").textContent);
const last = data.actions.length - 1;
const slider = document.getElementById("step");
const SIGNS = { observed: "\u25cf", remembered: "\u25a1", predicted: "\u25cb", simulated: "\u25b7", inferred: "!", expected: "?", dropped: "\u00d7", none: "\u2013", real: "",
  told: "\u201d", known: "+", witnessed: "\u25b2", refuted: "\u2298", deduced: "\u2234", uncertain: "" };
const COLOURS = 6;
/** The width of a character of a table, in pixels, and the most characters that a column makes room for. */
const [CHARACTER, WIDEST] = [8, 18];
/** A set with more values than these shows its size in a cell, and its first values in a sentence. */
const [IN_A_CELL, IN_A_SENTENCE] = [3, 12];

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  children.flat().forEach((child) => node.append(child));
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function show(value) {
  if (typeof value !== "number") return value ?? "";
  const size = Math.abs(value);
  return String(size >= 1e9 || size < 0.1 ? Number(value.toPrecision(3)) : Number(value.toFixed(2)));
}

function listed(values) {
  const more = values.length - IN_A_SENTENCE;
  return values.slice(0, IN_A_SENTENCE).map((value) => show(value ?? "none")).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** What a cell holds: a value, or a set of them. */
function content({ value, possible }) {
  if (possible.length === 0) return show(value);
  return `{${possible.length > IN_A_CELL ? `${possible.length} values` : listed(possible)}}`;
}

/** Every row as it stood after `step`. The data holds only what each step changed. */
function rowsAt(step) {
  return data.rows.map((row, index) => {
    const cells = [];
    for (const changes of data.steps.slice(0, step + 1)) {
            for (const [time, value, origin, restsOn, because, possible, ruledOut] of changes[index].cells) {
        cells[time] = { value, origin, restsOn, because, possible, ruledOut };
      }
    }
    return { ...row, cells, model: data.steps[step]?.[index].model };
  });
}

/** The rows of each variable. The scale covers every step, so that it holds still. */
const variables = Map.groupBy(data.rows.keys(), (index) => data.rows[index].variable);
const cellsOf = (indices) => data.steps.flatMap((changes) =>
  indices.flatMap((index) => changes[index].cells.map((cell) => ({ value: cell[1], possible: cell[5] }))));
const label = (row) => row.perspective || "real";
const tint = (position) => `color: var(${position ? `--series-${(position - 1) % COLOURS}` : "--ink"})`;

/** Round numbers that cover `low` to `high` in about `count` steps. */
function ticks(low, high, count) {
  const rough = (high / count - low / count) || Math.max(1, Math.abs(low)) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const size = Math.max(power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999), Math.abs(low) * 1e-12);
  const first = Math.floor(low / size);
  return Array.from({ length: Math.max(2, Math.ceil(high / size) - first + 1) }, (_, k) => (first + k) * size);
}

/** The width of the labels and of each time, which a plot and its table share. */
function columns(rows, cells, width) {
  const longest = (texts) => texts.reduce((most, text) => Math.max(most, text.length), 0);
  const left = Math.floor(Math.min(width / 3, CHARACTER * (1 + Math.max(6, longest(rows.map(label))))));
  const needed = CHARACTER * Math.min(WIDEST, 3 + longest([String(data.start + last), ...cells.map(content)]));
  return { left, pitch: Math.max(needed, Math.floor((width - left) / (last + 1))) };
}

/** A plot beside its axis, and the horizontal place of each time. The head of the table names the times. */
function frame(name, { left, pitch }, height, step) {
  const x = (time) => (time + 0.5) * pitch;
  const axis = svg("svg", { class: "axis", width: left, height, "aria-hidden": true });
  const plot = svg("svg", { width: pitch * (last + 1), height, role: "img", "aria-label": `${name} over time; the table below has the values` },
    svg("line", { class: "now", x1: x(step), x2: x(step), y1: 0, y2: height }));
  return { figure: html("div", { class: "plot" }, axis, plot), axis, plot, x };
}

function lines(name, rows, before, numbers, widths, step) {
  const height = 232;
  const levels = ticks(numbers.reduce((a, b) => Math.min(a, b)), numbers.reduce((a, b) => Math.max(a, b)), 5);
  const { figure, axis, plot, x } = frame(name, widths, height, step);
  const y = (value) => height - 12 - ((value - levels[0]) / (levels.at(-1) - levels[0])) * (height - 24);
  for (const level of levels) {
    plot.append(svg("line", { class: "grid", x1: 0, x2: x(last + 0.5), y1: y(level), y2: y(level) }));
    axis.append(svg("text", { x: widths.left - 6, y: y(level) + 4, "text-anchor": "end" }, show(level)));
  }
  rows.forEach((row, position) => {
    // Perspectives often agree, so each is drawn a little apart from the others.
    const shift = position && (position - rows.length / 2) * Math.min(4, 16 / rows.length);
    const at = (time, value) => [x(time) + shift, y(value) + shift];
    const path = (cells) => cells.map(({ value }, time) =>
      value === null ? "" : `${cells[time - 1]?.value == null ? "M" : "L"}${at(time, value)}`).join("");
    const group = svg("g", { style: tint(position), class: position ? "belief" : "real" });
    if (before[position].cells.some((_, time) => isRevised(row, before[position], time))) {
      group.append(svg("path", { class: "line before", d: path(before[position].cells) }));
    }
    group.append(svg("path", { class: "line", d: path(row.cells) }));
    row.cells.forEach((cell, time) => {
      const [cx, cy] = at(time, cell.value ?? levels[0]);
      const title = svg("title", {}, reason(row, time));
      const shape = { class: `mark ${cell.origin}` };
            const spread = cell.possible.filter((value) => value !== null).map((value) => `M${cx - 4},${y(value) - 2}h8v4h-8z`);
      if (cell.origin === "uncertain") group.append(svg("path", { class: "spread", d: spread.join("") }, title));
      else if (cell.origin === "dropped" || cell.origin === "refuted") group.append(svg("path", { ...shape, d: `M${cx - 4},${cy - 4}l8,8m0,-8l-8,8` }, title));
      else if (cell.origin === "remembered") group.append(svg("rect", { ...shape, x: cx - 3, y: cy - 3, width: 6, height: 6 }, title));
      else if (cell.origin !== "none") group.append(svg("circle", { ...shape, cx, cy, r: { observed: 5, real: 2 }[cell.origin] ?? 3 }, title));
    });
        plot.append(group);
  });
  return figure;
}

function lanes(name, rows, widths, step) {
  const clip = (text, room) => ([...text].length * 7 > room ? `${[...text].slice(0, Math.max(0, room / 7 - 1)).join("")}\u2026` : text);
    const { left, pitch } = widths;
  const { figure, axis, plot, x } = frame(name, widths, 30 * rows.length, step);
  rows.forEach((row, position) => {
    const top = 30 * position + 3;
    const group = svg("g", { style: tint(position), class: "lanes" });
    axis.append(svg("text", { x: 0, y: top + 16 }, clip(label(row), left)));
    const alike = (a, b) => a?.origin === b.origin && a.value === b.value && String(a.possible) === String(b.possible);
    row.cells.forEach((cell, time) => {
      if (cell.origin === "none" || alike(row.cells[time - 1], cell)) return;
      let end = time + 1;
      while (alike(row.cells[end], cell)) end += 1;
      const room = Math.max(1, (end - time) * pitch - 2);
      const text = `${SIGNS[cell.origin]}  ${content(cell)}`.trim();
      group.append(
        svg("rect", { class: `lane ${cell.origin}`, x: x(time) - pitch / 2 + 1, y: top, width: room, height: 24, rx: 4 }, svg("title", {}, reason(row, time))),
        svg("text", { x: (x(time) + x(end - 1)) / 2, y: top + 16, "text-anchor": "middle" }, room < 14 ? "" : clip(text, room)));
    });
    plot.append(group);
  });
    return figure;
}

const isRevised = (row, before, time) => time < before.cells.length && show(before.cells[time].value) !== show(row.cells[time].value);

function reason(row, time) {
    const { value, origin, restsOn, because, possible, ruledOut } = row.cells[time];
  const from = restsOn ? `what was observed at ${restsOn}` : "known coefficients";
  const model = row.predictor === "auto" ? ` (auto chose ${row.model})` : row.model ? ` (${row.model})` : "";
  const why = {
    real: show(value),
    observed: `${show(value)}, observed`,
    remembered: `${show(value)}, remembered from ${from}`,
    predicted: `${show(value)}, predicted from ${from}${model}`,
    simulated: `${show(value)}, simulated${restsOn ? ` from what was observed at ${restsOn}` : ""}`,
    inferred: `${show(value)}, inferred`,
    expected: `${show(value)}, expected`,
    known: `${show(value)}, known from the start`,
    told: `${show(value)}, told at ${restsOn}`,
    dropped: `none: what follows from ${from} would have been seen`,
        none: "none: not observed",
    witnessed: `${show(value ?? "none")}, from a witnessed action`,
    refuted: "none, given up for a witnessed action",
    deduced: `${show(value)}, the only value left`,
    uncertain: `one of ${listed(possible)}`,
  };
  const others = ruledOut.map((ruled) => `; not ${listed(ruled.values)}: ${ruled.because}`).join("");
  return `${label(row)} at ${data.start + time} is ${why[origin]}${because ? `: ${because}` : ""}${others}`;
}

function table(rows, before, { left, pitch }) {
  const head = html("tr", {}, html("th", { scope: "col", style: `width: ${left}px` }, "time"),
    data.actions.map((_, time) => html("th", { scope: "col", style: `width: ${pitch}px` }, String(data.start + time))));
  const body = rows.map((row, position) => html("tr", {},
    html("th", { scope: "row", style: tint(position) }, label(row)),
    row.cells.map((cell, time) => html("td", { title: reason(row, time), class: isRevised(row, before[position], time) ? "revised" : "" },
            `${content(cell)} ${SIGNS[cell.origin]}`.trim()))));
  return html("table", { style: `width: ${left + pitch * (last + 1)}px` }, html("thead", {}, head), html("tbody", {}, body));
}

/** Brings the column of `step` to the middle of what the labels leave free. */
function scrollToStep(region, step) {
  const heads = region.querySelectorAll("thead th");
  const [left, pitch] = [heads[0].offsetWidth, heads[1].offsetWidth];
  region.scrollLeft = (step + 0.5) * pitch - (region.clientWidth - left) / 2;
}

function render() {
  const step = slider.valueAsNumber;
  const [now, earlier] = [rowsAt(step), rowsAt(step - 1)];
  const container = document.getElementById("variables");
  const width = container.clientWidth;
  container.replaceChildren(...[...variables].map(([name, indices]) => {
    const [rows, before] = [now, earlier].map((all) => indices.map((index) => all[index]));
        const cells = cellsOf(indices);
    const numbers = cells.flatMap(({ value, possible }) => [value, ...possible]).filter((value) => typeof value === "number");
    const widths = columns(rows, cells, width);
    return html("section", { class: "variable" }, html("h2", {}, name),
      html("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": `Values of ${name}` },
        numbers.length ? lines(name, rows, before, numbers, widths, step) : lanes(name, rows, widths, step),
        table(rows, before, widths)),
      html("ul", { class: "reasons" }, rows.slice(1).map((row) => html("li", {}, reason(row, step)))));
    }));
  container.querySelectorAll(".scroll").forEach((region) => scrollToStep(region, step));

  const { processes = [], events = [] } = data.happenings[step] ?? {};
    const named = (title, names) => (names.length ? `; ${title}: ${names.join(", ")}` : "");
  const status = `Step ${data.start + step} of ${data.start + last}: ${data.actions[step] ?? (step ? "earlier" : "the start")}${named("processes", processes)}${named("events", events)}`;
  const revises = now.some((row, index) => row.cells.some((_, time) => isRevised(row, earlier[index], time)));
  const reasons = (data.reasons[step] ?? []).map((reason) => ` ${reason}`).join("");
  document.getElementById("status").textContent = status + (revises ? ". It revises the past (underlined)." : reasons && ".") + reasons;
  slider.setAttribute("aria-valuetext", status);
  document.getElementById("back").setAttribute("aria-disabled", step === 0);
  document.getElementById("forward").setAttribute("aria-disabled", step === last);
  document.querySelectorAll("#plan button").forEach((button, time) => button.setAttribute("aria-current", time === step && "step"));
  document.getElementById("goal").replaceChildren(...data.goal.map(({ text, truths }) => {
    const since = truths.slice(0, step + 1).findLastIndex((truth) => truth !== "true") + 1;
    return html("li", {}, since <= step ? `\u2713 true from step ${data.start + since}: ` : `\u2717 ${truths[step]}: `, html("code", {}, text));
  }));
  document.getElementById("failure").hidden = !data.failure || step < last;
}

function go(step) {
  slider.value = step;
  render();
}

document.title = `${data.title}: who believes what`;
document.getElementById("title").textContent = document.title;
document.getElementById("failure").textContent = `Invalid: ${data.failure}`;
data.actions.forEach((action, time) => {
  const button = html("button", { type: "button" }, `${data.start + time} ${action ?? (time ? "earlier" : "start")}`);
  button.addEventListener("click", () => go(time));
  document.getElementById("plan").append(html("li", {}, button));
});
document.getElementById("back").addEventListener("click", () => go(slider.valueAsNumber - 1));
document.getElementById("forward").addEventListener("click", () => go(slider.valueAsNumber + 1));
slider.addEventListener("input", render);
// A page in a frame may have no width yet.
let drawnAt = document.getElementById("variables").clientWidth;
new ResizeObserver(([{ target }]) => {
  if (target.clientWidth !== drawnAt) requestAnimationFrame(render);
  drawnAt = target.clientWidth;
}).observe(document.getElementById("variables"));
addEventListener("keydown", (event) => {
  // The slider has these keys already, and a table that is too wide scrolls with them.
  const taken = event.target === slider || (event.target.matches(".scroll") && event.target.scrollWidth > event.target.clientWidth);
  const target = { ArrowLeft: slider.valueAsNumber - 1, ArrowRight: slider.valueAsNumber + 1, Home: 0, End: last }[event.key];
  if (target === undefined || taken || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(target);
});
slider.max = last;
go(location.hash.match(/^#(\d+)$/)?.[1] ?? last);
