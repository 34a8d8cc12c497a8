// Calls into the worker, as promises.
import type { Calls, Reply, Request } from "./messages.ts";

/** A call that is given up may keep the worker busy for this long, in milliseconds. */
const GRACE = 1000;

export class Planner {
  #worker: Worker | undefined;
  #waiting = new Map<number, { request: Request; end: (reply: Reply) => void }>();
  #count = 0;

  #start(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      this.#end(data);
      if (data.isBroken) this.#restart(this.#count, data.error ?? "Stopped.");
    });
    worker.addEventListener("error", () => this.#restart(this.#count, "The planner could not be loaded. Press Solve to try again."));
    return worker;
  }

  #end(reply: Reply): void {
    this.#waiting.get(reply.id)?.end(reply);
    this.#waiting.delete(reply.id);
  }

  #send(request: Request): void {
    (this.#worker ??= this.#start()).postMessage(request);
  }

  /** Ends the calls before the one numbered `first` with `error`. A new worker gets the others. */
  #restart(first: number, error: string): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const [id, { request }] of this.#waiting) {
      if (id < first) this.#end({ id, error });
      else this.#send(request);
    }
  }

  /** Ends the calls made so far, however long they would take, unless they end soon by themselves. */
  giveUp(): void {
    const count = this.#count;
    setTimeout(() => [...this.#waiting.keys()].some((id) => id < count) && this.#restart(count, "Stopped."), GRACE);
  }

  async call<Name extends keyof Calls>(name: Name, ...args: Parameters<Calls[Name]>): Promise<ReturnType<Calls[Name]>> {
    const request: Request = { id: this.#count++, name, args };
    const { value, error } = await new Promise<Reply>((end) => {
      this.#waiting.set(request.id, { request, end });
      this.#send(request);
    });
    if (error !== undefined) throw new Error(error);
    return value as ReturnType<Calls[Name]>;
  }
}

/** Work of which only the latest counts. An earlier piece ends silently at its next answer. */
export class Latest {
  #current = new AbortController();

  constructor(private readonly planner: Planner, private readonly fail: (message: string) => void) {}

  cancel(): void {
    this.#current.abort();
  }

  async run(work: (call: Planner["call"]) => Promise<void>): Promise<void> {
    this.cancel();
    const { signal } = (this.#current = new AbortController());
    try {
      await work((name, ...args) => this.planner.call(name, ...args).finally(() => signal.throwIfAborted()));
    } catch (error) {
      if (!signal.aborted) this.fail(error instanceof Error ? error.message : String(error));
    }
  }
}
