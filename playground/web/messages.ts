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
  nodes: number;
  lowerBound: number;
  milliseconds: number;
}

export interface Calls {
  check(text: string): Diagnostic[];
  begin(text: string, isFast: boolean): void;
  run(milliseconds: number): Progress;
  page(): string;
  ask(query: string, step: number): string;
}

export interface Request { id: number; name: keyof Calls; args: unknown[] }

/** After a trap the module's memory cannot be trusted. */
export interface Reply { id: number; value?: unknown; error?: string; isTrap?: boolean }
