import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { clamp } from '../../dsp/math/units.ts';
import { useDrag } from '../components/use-drag.ts';
import { online } from '../state/live.ts';
import type { Colour } from '../state/theme.ts';
import { attempt } from '../state/toasts.ts';

const KEY_PX: Record<string, [number, number]> = {
  ArrowLeft: [-2, 0],
  ArrowRight: [2, 0],
  ArrowUp: [0, -4],
  ArrowDown: [0, 4],
};

interface HandleProps {
  /** The spoken name, with its present values. */
  label: string;
  /** A letter or a number on it. */
  text?: string;
  /** In CSS pixels, from the frame. */
  x: number;
  y: number;
  frame: { width: number; height: number };
  colour?: Colour;
  selected?: boolean;
  /** A tap, or the start of a drag. */
  onSelect?: () => unknown;
  /** Where a drag or an arrow key has taken it, within the frame. Without this it cannot be moved. */
  onMove?: (x: number, y: number) => unknown;
  /** After the last move. */
  onEnd?: () => unknown;
}

/** A point on a plot that a finger or the arrow keys can move. */
export function Handle(props: HandleProps): VNode | null {
  const { x, y, frame, onSelect, onMove, onEnd } = props;
  const gesture = useRef({ moving: false, dropped: false }).current;
  useEffect(() => {
    gesture.dropped = true;
  }, [online.value]);
  const moveTo = (toX: number, toY: number): unknown =>
    attempt(() => onMove?.(clamp(toX, 0, frame.width), clamp(toY, 0, frame.height)));
  const drag = useDrag({
    begin(): { x: number; y: number } | null {
      Object.assign(gesture, { moving: false, dropped: false });
      return onMove && online.value ? { x, y } : null;
    },
    move(start: { x: number; y: number }, dxPx: number, dyPx: number): void {
      if (!gesture.moving) onSelect?.();
      gesture.moving = true;
      if (!gesture.dropped) moveTo(start.x + dxPx, start.y + dyPx);
    },
    end: (moved: boolean): unknown => moved && attempt(() => onEnd?.()),
  });
  const press = (event: KeyboardEvent): void => {
    gesture.moving = false;
    if (!onMove || !(event.key in KEY_PX)) return;
    event.preventDefault();
    moveTo(x + KEY_PX[event.key][0], y + KEY_PX[event.key][1]);
  };
  const tap = (event: MouseEvent): void => {
    event.stopPropagation();
    if (!gesture.moving) onSelect?.();
  };
  if (x < -1 || x > frame.width + 1) return null;
  return (
    <button
      type="button"
      class={onMove ? 'handle movable' : 'handle'}
      style={{ left: `${x}px`, top: `${y}px`, '--tone': `var(--${props.colour ?? 'warn'})` }}
      aria-label={props.label}
      aria-pressed={props.selected}
      onClick={tap}
      onKeyDown={press}
      onKeyUp={(event) => onMove && event.key in KEY_PX && attempt(() => onEnd?.())}
      {...drag}
    >
      <span aria-hidden="true" data-text={props.text} />
    </button>
  );
}
