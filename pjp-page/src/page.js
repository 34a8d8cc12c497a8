const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const last = data.actions.length - 1;
const [slider, scroll] = [byId("step"), byId("scroll")];
/** The width of a character of the table, in pixels, and the most characters that a column makes room for. Longer text wraps. */
const [CHARACTER, WIDEST] = [8, 20];
/** A set with more values than these gives only its size. */
const IN_A_CELL = 12;
/** A story of more steps than these scrolls in a box of its own. */
const LONG_STORY = 12;
/** What goes before a set of values, by whether the innermost believer knows which is so. */
const SETS = { false: "unsure", unknown: "may know", true: "knows which" };

const cellOf = ([time, origin, knowsWhich, texts, numbers, reasons]) => ({ time, origin, knowsWhich, texts, numbers, reasons });

/** What a cell shows: a value with its mark, or a set of values. */
function content({ origin, knowsWhich, texts }) {
  if (origin === "uncertain") return `${SETS[knowsWhich]}:\n${texts.length > IN_A_CELL ? `${texts.length} values` : texts.join(" or ")}`;
  if (origin === "real") return texts[0];
  return ["none", "dropped", "refuted"].includes(origin) ? MARKS[origin][0] : `${texts[0]}\u00a0${MARKS[origin][0]}`;
}

/** The cells of `row` as they stood after `step`. The data holds only what each step changed. */
function cellsAt(row, step) {
  const cells = [];
  for (const cell of row.steps.slice(0, step + 1).flat()) cells[cell.time] = cell;
  return cells;
}

// The scales and the widths cover every step, so that they hold still.
for (const variable of data.variables) {
  variable.rows.forEach((row) => (row.steps = row.steps.map((cells) => cells.map(cellOf))));
  const numbers = variable.rows.flatMap((row) => row.steps.flat()).flatMap((cell) => cell.numbers);
  const [low, high] = [Math.min, Math.max].map((pick) => numbers.reduce((a, b) => pick(a, b), numbers[0]));
  // A plot shows more than the table only where a number takes several values and someone has a belief about it.
  if (new Set(numbers).size > 2 && variable.rows.length > 1) variable.levels = ticks(low, high, 4);
}
const allCells = data.variables.flatMap(({ rows }) => rows).flatMap((row) => row.steps.flat());
const longest = (texts) => texts.reduce((most, text) => Math.max(most, text.length), 0);
const widestLabel = longest(data.variables.flatMap(({ name, rows }) => [name, ...rows.map((row) => `  ${row.label}`)]));
const widestWord = longest([String(data.start + last), ...allCells.flatMap((cell) => content(cell).split(/[ \n]/))]);
const widestTick = longest(data.variables.flatMap(({ levels = [] }) => levels.map(String)));

/** The width of the labels and of each time, which the plots and the rows share. */
function columns(width) {
  const left = Math.floor(Math.max(CHARACTER * (1 + widestTick), Math.min(width / 3, CHARACTER * (1 + Math.max(6, widestLabel)))));
  const needed = CHARACTER * (2 + Math.min(WIDEST, widestWord));
  // Whole columns fill the rest, since a part of a number would be misread.
  const shown = Math.max(1, Math.min(last + 1, Math.floor((width - left) / needed)));
  const pitch = Math.max(needed, Math.floor((width - left) / shown));
  return { left: Math.max(left, width - shown * pitch), pitch, shown, times: last + 1 };
}

/** The rows of one variable, and its plot. */
function body(variable, widths, step) {
  const [rows, before] = [step, step - 1].map((time) => variable.rows.map((row) => cellsAt(row, time)));
  const lines = rows.map((cells, position) => html("tr", {},
    html("th", { scope: "row", style: tint(variable.rows[position].label) }, variable.rows[position].label || variable.name),
    cells.map((cell, time) => html("td", {
      title: cell.reasons.join("; "),
      class: [isRevised(cell, before[position][time]) && "revised", time === step && "now", cell.knowsWhich === "true" && "sure"].filter(Boolean).join(" "),
    }, content(cell)))));
  const figure = variable.levels && plot(variable, rows, before, widths, step);
  return html("tbody", {}, lines,
    figure ? html("tr", { class: "plot" }, html("td", {}, figure[0]), html("td", { colspan: Math.min(last + 1, 1000) }, figure[1])) : []);
}

function renderTable(step) {
  const widths = columns(scroll.clientWidth);
  const { left, pitch, shown } = widths;
  const head = html("tr", {}, html("th", { scope: "col", style: `width: ${left}px` }, "step"),
    data.actions.map((_, time) => html("th", { scope: "col", style: `width: ${pitch}px` }, String(data.start + time))));
  byId("table").style.width = `${left + pitch * (last + 1)}px`;
  byId("table").replaceChildren(html("thead", {}, head), ...data.variables.map((variable) => body(variable, widths, step)));
  // The chosen step comes to the middle of what the labels leave free.
  scroll.scrollLeft = (step - Math.floor(shown / 2)) * pitch;
}

function renderKey(step, revises) {
  const origins = new Set(data.variables.flatMap(({ rows }) => rows).flatMap((row) => cellsAt(row, step)).map((cell) => cell.origin));
  const marks = Object.entries(MARKS).filter(([origin]) => origins.has(origin)).map(([, mark]) => mark.join("\u00a0"));
  if (revises) marks.push("underlined: changed in hindsight by this step");
  byId("key").replaceChildren(...marks.flatMap((mark) => [html("span", {}, mark), " "]));
}

function render() {
  const step = slider.valueAsNumber;
  renderTable(step);
  const revises = byId("table").querySelector(".revised") !== null;
  renderKey(step, revises);
  const reasons = data.variables.flatMap(({ rows }) => rows.slice(1)).flatMap((row) => cellsAt(row, step)[step].reasons);
  byId("why").textContent = reasons.length ? `Why, after step ${data.start + step}` : "";
  byId("reasons").replaceChildren(...reasons.map((reason) => html("li", {}, reason.replace(/^at \d+, /, ""))));

  const { processes = [], events = [] } = data.happenings[step] ?? {};
  const named = (title, names) => (names.length ? `; ${title}: ${names.join(", ")}` : "");
  const status = `Step ${data.start + step} of ${data.start + last}: ${data.actions[step] ?? (step ? "earlier" : "the start")}${named("processes", processes)}${named("events", events)}`;
  byId("status").textContent = status + (revises ? ". It revises the past." : "");
  slider.setAttribute("aria-valuetext", status);
  byId("back").setAttribute("aria-disabled", step === 0);
  byId("forward").setAttribute("aria-disabled", step === last);
  const buttons = [...byId("plan").querySelectorAll("button")];
  buttons.forEach((button, time) => button.setAttribute("aria-current", time === step && "step"));
  if (buttons.includes(document.activeElement)) buttons[step].focus({ preventScroll: true });
  const [list, line] = [byId("plan"), buttons[step].parentElement];
  list.scrollTop = Math.min(line.offsetTop, Math.max(list.scrollTop, line.offsetTop + line.offsetHeight - list.clientHeight));
  byId("goal").replaceChildren(...data.goal.map(({ text, truths }) => {
    const since = truths.slice(0, step + 1).findLastIndex((truth) => truth !== "true") + 1;
    return html("li", {}, since <= step ? `\u2713 true from step ${data.start + since}: ` : `\u2717 ${truths[step]}: `, html("code", {}, text));
  }));
  byId("failure").hidden = !data.failure || step < last;
}

// In a frame, the page and its parent tell each other the chosen step, and the page says how tall it is.
const tellParent = (message) => parent !== window && parent.postMessage(message, "*");

function show(step) {
  slider.value = step;
  render();
}

function choose(step) {
  show(step);
  tellParent({ step: slider.valueAsNumber });
}

document.title = `${data.title}: who believes what`;
byId("title").textContent = document.title;
byId("failure").textContent = data.failure;
byId("beliefs").hidden = data.variables.length === 0;
byId("whose").hidden = data.believedBy.length === 0;
byId("whose").textContent = `All this is what ${data.believedBy.join(" thinks ")} believes.`;
byId("plan").classList.toggle("long", last > LONG_STORY);
data.actions.forEach((action, time) => {
  const button = html("button", { type: "button" }, `${data.start + time} ${action ?? (time ? "earlier" : "start")}`);
  button.addEventListener("click", () => choose(time));
  byId("plan").append(html("li", {}, button, html("div", {}, data.story[time].map((sentence) => html("p", {}, sentence)))));
});
byId("back").addEventListener("click", () => choose(slider.valueAsNumber - 1));
byId("forward").addEventListener("click", () => choose(slider.valueAsNumber + 1));
slider.addEventListener("input", () => choose(slider.valueAsNumber));
addEventListener("message", ({ source, data: message }) => {
  if (source === parent && Number.isInteger(message?.step)) show(message.step);
});
// A page in a frame may have no width yet.
let drawnAt = scroll.clientWidth;
new ResizeObserver(() => {
  if (scroll.clientWidth !== drawnAt) requestAnimationFrame(render);
  drawnAt = scroll.clientWidth;
  if (innerWidth > 0) tellParent({ height: document.body.offsetHeight });
}).observe(document.body);
addEventListener("keydown", (event) => {
  // The slider has these keys already.
  const target = { ArrowLeft: slider.valueAsNumber - 1, ArrowRight: slider.valueAsNumber + 1, Home: 0, End: last }[event.key];
  if (target === undefined || event.target === slider || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  choose(target);
});
slider.max = last;
show(location.hash.match(/^#(\d+)$/)?.[1] ?? last);
