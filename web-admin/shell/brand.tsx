import type { VNode } from 'preact';
import { Icon } from '../components/icon.tsx';

export function Brand(): VNode {
  return (
    <span class="brand">
      <Icon name="notches" />
      ringout
    </span>
  );
}
