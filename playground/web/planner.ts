// Calls into the worker, as promises.
import type { Calls, Reply, Request } from "./messages.ts";

export class Planner {
  #worker = this.#start();
  #waiting = new Map<number, (reply: Reply) => void>();
  #count = 0;

  #start(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      this.#waiting.get(data.id)?.(data);
      this.#waiting.delete(data.id);
      if (data.isTrap) this.restart();
    });
    return worker;
  }

  /** Ends all calls, however long they would take. */
  restart(): void {
    this.#worker.terminate();
    this.#waiting.forEach((end, id) => end({ id, error: "Stopped." }));
    this.#waiting.clear();
    this.#worker = this.#start();
  }

  async call<Name extends keyof Calls>(name: Name, ...args: Parameters<Calls[Name]>): Promise<ReturnType<Calls[Name]>> {
    const request: Request = { id: this.#count++, name, args };
    const { value, error } = await new Promise<Reply>((end) => {
      this.#waiting.set(request.id, end);
      this.#worker.postMessage(request);
    });
    if (error !== undefined) throw new Error(error);
    return value as ReturnType<Calls[Name]>;
  }
}
