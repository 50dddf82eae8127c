import { signal } from '@preact/signals';
import { channel } from '../../state/channel.ts';
import { toast } from '../../state/toasts.ts';

const MOST_STEPS = 30;

interface Step {
  channel: number;
  done: string;
  takeBack: () => Promise<unknown>;
}

const steps = signal<Step[]>([]);

/** The latest change that this phone made to the channel that is shown. */
export const lastStep = (): Step | undefined => steps.value.findLast((step) => step.channel === channel.value);

/** A step that fails is dropped too, or it would bar the way to those before it. */
export async function undo(step: Step | undefined): Promise<void> {
  if (!step || !steps.value.includes(step)) return;
  steps.value = steps.value.filter((other) => other !== step);
  await step.takeBack();
  toast(`Undone: ${step.done}`);
}

/** `quietly` is for a drag, whose result is under the finger already. */
export function offerUndo(step: Step, quietly = false): void {
  steps.value = [...steps.value.slice(1 - MOST_STEPS), step];
  if (!quietly) toast(step.done, () => undo(step));
}
