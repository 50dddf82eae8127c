import { signal } from '@preact/signals';

export interface Toast {
  message: string;
  failed: boolean;
  undo?: () => unknown;
}

const SHORT_MS = 4000;
const LONG_MS = 10_000;

export const shownToast = signal<Toast | null>(null);
let timer: ReturnType<typeof setTimeout> | undefined;

function show(next: Toast): void {
  shownToast.value = next;
  clearTimeout(timer);
  timer = setTimeout(dismissToast, next.failed || next.undo ? LONG_MS : SHORT_MS);
}

export function dismissToast(): void {
  shownToast.value = null;
}

/** Says what has just been done, and offers to take it back. */
export const toast = (message: string, undo?: () => unknown): void => show({ message, failed: false, undo });

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function toastFailure(error: unknown): void {
  const message = messageOf(error);
  show({ message: /[.?!]$/.test(message) ? message : `${message}.`, failed: true });
}

/** Runs an action and tells the user if it fails. Gives whether it worked. */
export async function attempt(action: () => unknown): Promise<boolean> {
  try {
    await action();
    return true;
  } catch (error) {
    toastFailure(error);
    return false;
  }
}
