import { useRef } from 'preact/hooks';

/** A finger wobbles this much on a tap. */
const SLOP_PX = 5;

interface Drag<Start> {
  /** Gives what the moves are relative to, or null to refuse. */
  begin: (element: HTMLElement) => Start | null;
  move: (start: Start, dxPx: number, dyPx: number) => void;
  end: (moved: boolean) => void;
  /** Leaves a touch that sets off up or down to the page's scrolling. */
  sidewaysOnly?: boolean;
}

type DragHandlers = Record<
  'onPointerDown' | 'onPointerMove' | 'onPointerUp' | 'onPointerCancel',
  (event: PointerEvent) => void
>;

/** A drag that is relative to where the finger came down, so that nothing ever leaps to it. */
export function useDrag<Start>({ begin, move, end, sidewaysOnly }: Drag<Start>): DragHandlers {
  const held = useRef<{ id: number; x: number; y: number; start: Start; moved: boolean } | null>(null);
  const release = (event: PointerEvent): void => {
    if (held.current?.id !== event.pointerId) return;
    const { moved } = held.current;
    held.current = null;
    if (moved || event.type === 'pointerup') end(moved);
  };
  return {
    onPointerDown(event: PointerEvent): void {
      event.stopPropagation();
      const element = event.currentTarget as HTMLElement;
      const start = event.button === 0 && !held.current ? begin(element) : null;
      if (start === null) return;
      element.setPointerCapture(event.pointerId);
      held.current = { id: event.pointerId, x: event.clientX, y: event.clientY, start, moved: false };
    },
    onPointerMove(event: PointerEvent): void {
      const drag = held.current;
      if (drag?.id !== event.pointerId) return;
      const dxPx = event.clientX - drag.x;
      const dyPx = event.clientY - drag.y;
      if (!drag.moved && Math.hypot(dxPx, dyPx) < SLOP_PX) return;
      if (!drag.moved && sidewaysOnly && Math.abs(dyPx) > Math.abs(dxPx)) {
        held.current = null;
        return;
      }
      drag.moved = true;
      move(drag.start, dxPx, dyPx);
    },
    onPointerUp: release,
    onPointerCancel: release,
  };
}
