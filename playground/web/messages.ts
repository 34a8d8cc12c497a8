// What the page and its worker say to each other.

export interface Diagnostic {
  severity: "error" | "warning";
  message: string;
  help: string | null;
  /** From 1. A column counts characters. */
  line: number;
  column: number;
}

export interface Progress {
  /** Set once the search has ended. */
  ending: string | null;
  advice: string | null;
  plan: { steps: string[]; cost: number; isBest: boolean } | null;
  policy: { page: string; cost: number; isBest: boolean } | null;
  nodes: number;
  lowerBound: number;
  milliseconds: number;
}

export interface Replay {
  /** How many of the steps apply, and why the next does not. */
  taken: number;
  refusal: string | null;
  page: string;
  rowsLeftOut: number;
  agents: string[];
  example: { query: string; meaning: string } | null;
}

/** Some steps, and how many more there are. */
export interface Listed { steps: string[]; more: number }

export interface Choices {
  isGoalMet: boolean;
  applicable: Listed;
  others: Listed;
  motives: { step: string | null; text: string }[];
}

/** Each call names its task by its text, so that a new worker can answer it. */
export interface Calls {
  check(text: string): Diagnostic[];
  readPlan(text: string, plan: string): string[];
  replay(text: string, steps: string[]): Replay;
  choices(text: string, steps: string[]): Choices;
  refusal(text: string, steps: string[], step: string): string | undefined;
  ask(text: string, steps: string[], query: string): string;
  begin(text: string, steps: string[], kind: string, agent: string): void;
  run(milliseconds: number): Progress;
}

export interface Request { id: number; name: keyof Calls; args: unknown[] }

/** A worker is broken if its module has not loaded, or has trapped. */
export interface Reply { id: number; value?: unknown; error?: string; isBroken?: boolean }
