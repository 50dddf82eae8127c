import { effect } from '@preact/signals';
import { remembered } from '../lib/remembered.ts';

export const theme = remembered('theme', ['dark', 'light']);

/** The colours of `styles/tokens.css` that a canvas can draw with. */
export type Colour = 'text' | 'dim' | 'line' | 'surface' | 'good' | 'warn' | 'bad' | 'blue' | 'violet';

const resolved = new Map<Colour, string>();

effect(() => {
  document.documentElement.dataset.theme = theme.value;
  resolved.clear();
});

/** A token as `#rrggbbaa`. */
export function colourOf(name: Colour, opacity = 1): string {
  let colour = resolved.get(name);
  if (!colour) {
    const token = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
    // The minifier shortens #ffffff to #fff.
    colour = token.length === 4 ? token.replace(/\w/g, '$&$&') : token;
    resolved.set(name, colour);
  }
  const alpha = Math.round(opacity * 255).toString(16);
  return colour + alpha.padStart(2, '0');
}
