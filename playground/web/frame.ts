// A page that the planner has drawn, in a frame that has no origin.
import { element } from "./dom.ts";

export class Frame {
  #frame: HTMLIFrameElement;
  #step = 0;

  /** `chosen` is told of each step that is chosen inside the page. */
  constructor(id: string, chosen: (step: number) => void = () => undefined) {
    this.#frame = element(id, HTMLIFrameElement);
    addEventListener("message", ({ source, data }: MessageEvent<{ step?: number; height?: number }>) => {
      if (source !== this.#frame.contentWindow) return;
      if (data.height) this.#frame.style.height = `${data.height + 1}px`;
      if (data.step === undefined) return;
      this.#step = data.step;
      chosen(data.step);
    });
  }

  /** Shows `html` in a new frame. A frame that is filled while it is hidden may stay blank. */
  show(html: string): void {
    const frame = this.#frame.cloneNode() as HTMLIFrameElement;
    frame.srcdoc = html;
    frame.addEventListener("load", () => this.#tellStep());
    this.#frame.replaceWith(frame);
    this.#frame = frame;
  }

  showStep(step: number): void {
    this.#step = step;
    this.#tellStep();
  }

  #tellStep(): void {
    this.#frame.contentWindow?.postMessage({ step: this.#step }, "*");
  }
}
