import { signal } from '@preact/signals';
import { login } from './session.ts';

/** `#/room/abc` is `['room', 'abc']`: the screen, then whatever that screen likes. Links and Back just work. */
export const route = signal(['']);

/** The secret in the address that the box's QR code opens, until the login screen takes it. */
export const scannedSecret = signal<string | null>(null);

function readAddress(): void {
  const secret = new URLSearchParams(location.hash.slice(1)).get('secret');
  if (secret) {
    history.replaceState(null, '', location.pathname);
    scannedSecret.value = secret;
    login.value = null;
  }
  route.value = location.hash.replace(/^#\/?/, '').split('/');
}

readAddress();
addEventListener('hashchange', readAddress);

export function goTo(...parts: string[]): void {
  location.hash = `/${parts.join('/')}`;
}
