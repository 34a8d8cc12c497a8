// What a search has come to, in a sentence.
import { counted } from "./dom.ts";
import type { Progress } from "./messages.ts";

function result(heading: string, { plan, policy, lowerBound }: Progress): string {
  const proof = (plan ?? policy)?.isBest ? ", proved best" : "";
  if (policy) return `: a policy whose dearest branch costs ${policy.cost}${proof}`;
  if (plan) return `: ${counted(plan.steps.length, "step")}${plan.cost === plan.steps.length ? "" : `, cost ${plan.cost}`}${proof}`;
  return heading.startsWith("No ") || lowerBound === 0 ? "" : `: none has fewer than ${counted(lowerBound, "step")}`;
}

/** `setting` says as whom and from which step the search is. */
export function summary(heading: string, setting: string, progress: Progress): string {
  const { nodes, milliseconds, advice, plan, policy } = progress;
  const effort = `${nodes.toLocaleString("en")} nodes in ${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
  return `${heading}${setting}${result(heading, progress)}. ${effort}.${advice && !plan && !policy ? `\n${advice}` : ""}`;
}
