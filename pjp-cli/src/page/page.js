"use strict";

// Names from the task reach the page only as text nodes.
const data = JSON.parse(document.getElementById("data").textContent);
const last = data.actions.length - 1;
const slider = document.getElementById("step");
const SIGNS = { observed: "\u25cf", remembered: "\u25a1", predicted: "\u25cb", simulated: "\u25b7", inferred: "!", expected: "?", dropped: "\u00d7", none: "\u2013", real: "" };
const COLOURS = 6;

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

/** Every row as it stood after `step`. The data holds only what each step changed. */
function rowsAt(step) {
  return data.rows.map((row, index) => {
    const cells = [];
    for (const changes of data.steps.slice(0, step + 1)) {
      for (const [time, value, origin, restsOn, because] of changes[index].cells) cells[time] = { value, origin, restsOn, because };
    }
    return { ...row, cells, model: data.steps[step]?.[index].model };
  });
}

/** The rows of each variable. The scale covers every step, so that it holds still. */
const variables = Map.groupBy(data.rows.keys(), (index) => data.rows[index].variable);
const valuesOf = (indices) =>
  data.steps.flatMap((changes) => indices.flatMap((index) => changes[index].cells.map((cell) => cell[1])));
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

/** A plot with its time axis, and the horizontal place of each time. */
function frame(name, width, height, left, step) {
  const pitch = (width - left - 4) / (last + 1);
  const x = (time) => left + (time + 0.5) * pitch;
  const every = Math.ceil(34 / pitch);
  const times = data.actions.map((_, time) => time).filter((time) => time % every === 0);
  const plot = svg("svg", { width, height, role: "img", "aria-label": `${name} over time; the table below has the values` },
    times.map((time) => svg("text", { x: x(time), y: height - 4, "text-anchor": "middle" }, String(time))),
    svg("line", { class: "now", x1: x(step), x2: x(step), y1: 0, y2: height - 18 }));
  return { plot, x, pitch };
}

function lines(name, rows, before, numbers, width, step) {
  const height = 250;
  const levels = ticks(numbers.reduce((a, b) => Math.min(a, b)), numbers.reduce((a, b) => Math.max(a, b)), 5);
  const left = 10 + 7.5 * Math.max(...levels.map((level) => show(level).length));
  const { plot, x } = frame(name, width, height, left, step);
  const y = (value) => height - 30 - ((value - levels[0]) / (levels.at(-1) - levels[0])) * (height - 42);
  for (const level of levels) {
    plot.append(svg("line", { class: "grid", x1: left, x2: width, y1: y(level), y2: y(level) }),
      svg("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, show(level)));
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
      if (cell.origin === "dropped") group.append(svg("path", { ...shape, d: `M${cx - 4},${cy - 4}l8,8m0,-8l-8,8` }, title));
      else if (cell.origin === "remembered") group.append(svg("rect", { ...shape, x: cx - 3, y: cy - 3, width: 6, height: 6 }, title));
      else if (cell.origin !== "none") group.append(svg("circle", { ...shape, cx, cy, r: { observed: 5, real: 2 }[cell.origin] ?? 3 }, title));
    });
    plot.append(group);
  });
  return plot;
}

function lanes(name, rows, width, step) {
  const clip = (text, room) => ([...text].length * 7 > room ? `${[...text].slice(0, Math.max(0, room / 7 - 1)).join("")}\u2026` : text);
  const left = Math.min(width / 3, 12 + 7 * Math.max(...rows.map((row) => label(row).length)));
  const { plot, x, pitch } = frame(name, width, 30 * rows.length + 22, left, step);
  rows.forEach((row, position) => {
    const top = 30 * position + 3;
    const group = svg("g", { style: tint(position), class: "lanes" }, svg("text", { x: 0, y: top + 16 }, clip(label(row), left)));
    const alike = (a, b) => a?.value === b.value && a?.origin === b.origin;
    row.cells.forEach((cell, time) => {
      if (cell.origin === "none" || alike(row.cells[time - 1], cell)) return;
      let end = time + 1;
      while (alike(row.cells[end], cell)) end += 1;
      const room = Math.max(1, (end - time) * pitch - 2);
      const text = `${SIGNS[cell.origin]} ${show(cell.value)}`.trim();
      group.append(
        svg("rect", { class: `lane ${cell.origin}`, x: x(time) - pitch / 2 + 1, y: top, width: room, height: 24, rx: 4 }, svg("title", {}, reason(row, time))),
        svg("text", { x: (x(time) + x(end - 1)) / 2, y: top + 16, "text-anchor": "middle" }, room < 14 ? "" : clip(text, room)));
    });
    plot.append(group);
  });
  return plot;
}

const isRevised = (row, before, time) => time < before.cells.length && show(before.cells[time].value) !== show(row.cells[time].value);

function reason(row, time) {
  const { value, origin, restsOn, because } = row.cells[time];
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
    dropped: `none: what follows from ${from} would have been seen`,
    none: "none: not observed",
  };
  return `${label(row)} at ${time} is ${why[origin]}${because ? `: ${because}` : ""}`;
}

function table(name, rows, before) {
  const head = html("tr", {}, html("th", { scope: "col" }, "time"), rows[0].cells.map((_, time) => html("th", { scope: "col" }, String(time))));
  const body = rows.map((row, position) => html("tr", {},
    html("th", { scope: "row", style: tint(position) }, label(row)),
    row.cells.map((cell, time) => html("td", { title: reason(row, time), class: isRevised(row, before[position], time) ? "revised" : "" },
      `${show(cell.value)} ${SIGNS[cell.origin] || "\u00a0"}`))));
  return html("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": `Values of ${name}` },
    html("table", {}, html("thead", {}, head), html("tbody", {}, body)));
}

function render() {
  const step = slider.valueAsNumber;
  const [now, earlier] = [rowsAt(step), rowsAt(step - 1)];
  const container = document.getElementById("variables");
  const width = container.clientWidth;
  container.replaceChildren(...[...variables].map(([name, indices]) => {
    const [rows, before] = [now, earlier].map((all) => indices.map((index) => all[index]));
    const numbers = valuesOf(indices).filter((value) => typeof value === "number");
    return html("section", { class: "variable" }, html("h2", {}, name),
      numbers.length ? lines(name, rows, before, numbers, width, step) : lanes(name, rows, width, step),
      table(name, rows, before),
      html("ul", { class: "reasons" }, rows.slice(1).map((row) => html("li", {}, reason(row, step)))));
  }));

  const { processes = [], events = [] } = data.happenings[step] ?? {};
  const listed = (title, names) => (names.length ? `; ${title}: ${names.join(", ")}` : "");
  const status = `Step ${step} of ${last}: ${data.actions[step] ?? (step ? "earlier" : "the start")}${listed("processes", processes)}${listed("events", events)}`;
  const revises = now.some((row, index) => row.cells.some((_, time) => isRevised(row, earlier[index], time)));
  document.getElementById("status").textContent = status + (revises ? ". It revises the past (underlined)." : "");
  slider.setAttribute("aria-valuetext", status);
  document.getElementById("back").setAttribute("aria-disabled", step === 0);
  document.getElementById("forward").setAttribute("aria-disabled", step === last);
  document.querySelectorAll("#plan button").forEach((button, time) => button.setAttribute("aria-current", time === step && "step"));
  document.getElementById("goal").replaceChildren(...data.goal.map(({ text, truths }) => {
    const since = truths.slice(0, step + 1).findLastIndex((truth) => truth !== "true") + 1;
    return html("li", {}, since <= step ? `\u2713 true from step ${since}: ` : `\u2717 ${truths[step]}: `, html("code", {}, text));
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
  const button = html("button", { type: "button" }, `${time} ${action ?? (time ? "earlier" : "start")}`);
  button.addEventListener("click", () => go(time));
  document.getElementById("plan").append(html("li", {}, button));
});
document.getElementById("back").addEventListener("click", () => go(slider.valueAsNumber - 1));
document.getElementById("forward").addEventListener("click", () => go(slider.valueAsNumber + 1));
slider.addEventListener("input", render);
addEventListener("resize", render);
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
