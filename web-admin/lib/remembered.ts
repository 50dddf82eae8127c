import { effect, type Signal, signal } from '@preact/signals';

/** A choice that this phone keeps. The first option is the default. */
export function remembered<const Value extends string | number>(key: string, options: readonly Value[]): Signal<Value> {
  const name = `ringout.${key}`;
  const choice = signal(options[0]);
  try {
    const stored = localStorage.getItem(name);
    choice.value = options.find((option) => `${option}` === stored) ?? options[0];
    effect(() => localStorage.setItem(name, `${choice.value}`));
  } catch {
    // A browser that refuses storage keeps the choice until the page closes.
  }
  return choice;
}
