// Which task is open: the menu, the editor and the address.
import { element } from "./dom.ts";
import { Editor } from "./editor.ts";
import { changeTask, openTask, planner, say, solveOrStop } from "./play.ts";
import { addTask, editTask, EXAMPLES, findTask, isKept, isOwn, keepLastKey, lastKey, ownTasks, removeTask, type Task } from "./storage.ts";

const menu = element("examples", HTMLSelectElement);
const removeButton = element("remove", HTMLButtonElement);
const notice = element("notice", HTMLParagraphElement);

const editor = new Editor(element("editor", HTMLDivElement), {
  check: (text) => planner.call("check", text).catch(() => []),
  solve: solveOrStop,
  changed(text) {
    const before = task;
    task = editTask(task, text);
    // Back leads from a new copy to the task that it is a copy of.
    remember(task.key === before.key ? "replaceState" : "pushState");
    changeTask(task);
  },
});

const linkTo = ({ text }: Task): string => `#${new URLSearchParams({ task: text })}`;

/** The task that the address names. That of a link becomes one of the visitor's own. */
function addressed(): Task | undefined {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const text = fragment.get("task");
  if (text !== null) return findTask((known) => known.text === text) ?? addTask("From a link", text);
  const key = fragment.size ? String(fragment) : lastKey();
  const found = findTask((known) => known.key === key);
  notice.textContent = found || !fragment.size ? "" : "This browser does not have that task. Copy link gives an address that holds a whole task.";
  return found;
}

function showMenu(): void {
  const group = (label: string, tasks: Task[]): HTMLOptGroupElement[] => {
    const made = Object.assign(document.createElement("optgroup"), { label });
    made.append(...tasks.map(({ name, key }) => new Option(name, key)));
    return tasks.length ? [made] : [];
  };
  menu.replaceChildren(...group("Your tasks", ownTasks()), ...group("Examples", EXAMPLES));
  menu.value = task.key;
  removeButton.hidden = !isOwn(task);
}

/** Puts the task into the address, and whole if the browser will not keep it. */
function remember(how: "pushState" | "replaceState"): void {
  const address = isKept(task) ? `#${task.key}` : linkTo(task);
  if (location.hash !== address) history[how](null, "", address);
  keepLastKey(task);
  showMenu();
}

function open(chosen: Task | undefined, how: "pushState" | "replaceState"): void {
  task = chosen ?? EXAMPLES[0] ?? task;
  editor.open(task.text);
  remember(how);
  openTask(task);
}

let task: Task = { key: "", name: "", text: "" };

menu.addEventListener("change", () => {
  notice.textContent = "";
  open(findTask(({ key }) => key === menu.value), "pushState");
});
removeButton.addEventListener("click", () => {
  if (!confirm(`Delete "${task.name}"? It cannot be brought back.`)) return;
  removeTask(task);
  open(undefined, "replaceState");
});
element("share", HTMLButtonElement).addEventListener("click", async () => {
  history.replaceState(null, "", linkTo(task));
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied. It holds the whole task.");
  } catch {
    say("The link is in the address bar. It holds the whole task.");
  }
});
addEventListener("popstate", () => open(addressed(), "replaceState"));
addEventListener("storage", showMenu);
open(addressed(), "replaceState");
