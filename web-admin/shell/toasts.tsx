import type { VNode } from 'preact';
import { Button } from '../components/button.tsx';
import { ToneIcon } from '../components/card.tsx';
import { dismissToast, shownToast } from '../state/toasts.ts';

export function Toasts(): VNode {
  const shown = shownToast.value;
  const undo = (): unknown => {
    dismissToast();
    return shown?.undo?.();
  };
  return (
    <div class="toasts" role="status">
      {shown && (
        <div class={`toast tone-${shown.failed ? 'bad' : 'good'}`}>
          <ToneIcon tone={shown.failed ? 'bad' : 'good'} />
          <span class="grow">{shown.message}</span>
          {shown.undo && <Button onClick={undo}>Undo</Button>}
          <Button kind="quiet" icon="close" label="Dismiss" onClick={dismissToast} />
        </div>
      )}
    </div>
  );
}
