// The lists of what can be done at the chosen step.
import { element, make } from "./dom.ts";
import type { Choices, Listed } from "./messages.ts";

const panel = element("choices", HTMLDivElement);

/** Lists the `choices`. `choose` is told of the step of each button that is pressed. */
export function showChoices({ applicable, others, motives }: Choices, choose: (step: string) => void): void {
  const button = (step: string): HTMLElement => {
    const made = make("button", step.slice(1, -1));
    made.addEventListener("click", () => choose(step));
    return made;
  };
  const buttons = ({ steps, more }: Listed): (Node | string)[] =>
    [...steps.map(button), ...(more ? [`and ${more} more, which can be typed`] : [])];
  const focused = panel.contains(document.activeElement) ? document.activeElement : null;

  element("applicable", HTMLDivElement).replaceChildren(...(applicable.steps.length ? buttons(applicable) : ["No action applies."]));
  element("others", HTMLDivElement).replaceChildren(...buttons(others));
  element("inapplicable", HTMLDetailsElement).hidden = others.steps.length === 0;
  element("motives", HTMLUListElement).replaceChildren(...motives.map(({ step, text }) => make("li", ...(step ? [button(step), " "] : []), text)));
  element("characters", HTMLDivElement).hidden = motives.length === 0;

  if (focused && !focused.isConnected) {
    const all = [...panel.querySelectorAll<HTMLElement>("#applicable button")];
    (all.find((own) => own.textContent === focused.textContent) ?? all[0] ?? panel).focus({ preventScroll: true });
  }
}
