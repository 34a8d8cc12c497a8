// The examples, and what the browser keeps of a visitor's own tasks and steps.
import examples from "../generated/examples.json";

export interface Task {
  /** `example=NAME` or `own=ID`, which is also the fragment of the task's address. */
  key: string;
  name: string;
  text: string;
  /** What to try, and the settings of Solve for that. */
  hint?: string;
  search?: string;
  as?: string;
}

/** The steps that were taken in a task, the chosen one, and a plan that was typed and has not been played. */
export interface Played { steps: string[]; at: number; typed?: string | undefined }

const PREFIX = "pjp:";

/** What the browser refused to keep. It lasts until the page is left. */
const unsaved = new Map<string, string>();

function read<T>(name: string): T | undefined {
  try {
    return JSON.parse(unsaved.get(name) ?? localStorage.getItem(PREFIX + name) ?? "") as T;
  } catch {
    return undefined;
  }
}

function write(name: string, value: unknown): void {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(value));
    unsaved.delete(name);
  } catch {
    unsaved.set(name, JSON.stringify(value));
  }
}

function names(): string[] {
  try {
    const stored = Object.keys(localStorage).filter((name) => name.startsWith(PREFIX)).map((name) => name.slice(PREFIX.length));
    return [...new Set([...stored, ...unsaved.keys()])];
  } catch {
    return [...unsaved.keys()];
  }
}

export const EXAMPLES: Task[] = examples.map((example) => ({ ...example, key: String(new URLSearchParams({ example: example.name })) }));

export const isOwn = ({ key }: Task): boolean => key.startsWith("own=");

/** Whether the task will still be there after a reload. */
export const isKept = ({ key }: Task): boolean => !unsaved.has(key);

/** The visitor's own tasks, oldest first. */
export const ownTasks = (): Task[] => names().filter((name) => name.startsWith("own=")).sort().flatMap((name) => read<Task>(name) ?? []);

export const findTask = (matches: (task: Task) => boolean): Task | undefined => [...EXAMPLES, ...ownTasks()].find(matches);

export function addTask(wanted: string, text: string): Task {
  const taken = new Set(ownTasks().map(({ name }) => name));
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted} (${number})`;
  const task = { key: `own=${Date.now().toString(36)}${Math.random().toString(36).slice(2, 6)}`, name, text };
  write(task.key, task);
  return task;
}

/** `task` with a new `text`. An example is copied, and so is a task that another tab has changed since. */
export function editTask(task: Task, text: string): Task {
  if (!isOwn(task)) return addTask(`My ${task.name}`, text);
  if (read<Task>(task.key)?.text !== task.text) return addTask(task.name, text);
  write(task.key, { ...task, text });
  return { ...task, text };
}

export function removeTask({ key }: Task): void {
  for (const name of [key, `steps:${key}`]) {
    if (!unsaved.delete(name) && names().includes(name)) localStorage.removeItem(PREFIX + name);
  }
}

export const played = ({ key }: Task): Played => read<Played>(`steps:${key}`) ?? { steps: [], at: 0 };
export const keepPlayed = ({ key }: Task, now: Played): void => write(`steps:${key}`, now);

export const lastKey = (): string | undefined => read<string>("last");
export const keepLastKey = ({ key }: Task): void => write("last", key);
