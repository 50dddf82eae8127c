import { useRef, useState } from 'preact/hooks';

export interface Draft {
  /** What has been typed and not yet taken, or `null`. */
  text: string | null;
  set(text: string): void;
  /** Gives the text once. A dialog that it raises blurs the field, which asks again before anything is rendered. */
  take(): string | null;
}

export function useDraft(): Draft {
  const [text, setText] = useState<string | null>(null);
  const latest = useRef<string | null>(null);
  const set = (next: string | null): void => {
    latest.current = next;
    setText(next);
  };
  const take = (): string | null => {
    const taken = latest.current;
    set(null);
    return taken;
  };
  return { text, set, take };
}
