import type { VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import { clamp } from '../../dsp/math/units.ts';
import { formatAmount, parseTyped } from '../lib/format.ts';
import { shareOf, snap, stepNear, type Travel, valueAtShare } from '../lib/travel.ts';
import { useDraft } from '../lib/use-draft.ts';
import { online } from '../state/live.ts';
import { attempt, toastFailure } from '../state/toasts.ts';
import { type FieldProps, Hint } from './fields.tsx';
import { Icon } from './icon.tsx';
import { useDrag } from './use-drag.ts';

export interface SliderProps extends FieldProps<number>, Travel {
  unit?: string;
  step?: number;
  format?: (value: number) => string;
  /** Once for each drag, key or typed value, when it is over: the place for an undo. */
  onCommit?: (value: number, before: number) => unknown;
}

/** How long the user's own value outlives the touch, so that a late echo never pulls the thumb back. */
const ECHO_MS = 600;

// Home and End are left out: on a gain they would be a leap.
const KEY_STEPS: Record<string, number> = {
  ArrowRight: 1,
  ArrowUp: 1,
  ArrowLeft: -1,
  ArrowDown: -1,
  PageUp: 5,
  PageDown: -5,
};

function defaultFormat({ unit = '', min, max }: SliderProps, value: number): string {
  const decimals = (`${Number(value.toPrecision(4))}`.split('.')[1] ?? '').length;
  return formatAmount(value, unit, Math.min(decimals, 3), min < 0 && max > 0);
}

/** Moves only by its thumb, its two buttons, the arrow keys or a typed value. A touch on the track does nothing. */
export function Slider(props: SliderProps): VNode {
  const { label, hint, min, max, disabled, onChange, onCommit } = props;
  const id = useId();
  const [own, setOwn] = useState<number | null>(null);
  const draft = useDraft();
  const gesture = useRef({ turn: 0, before: 0, latest: 0, sent: Promise.resolve(true), dropped: false }).current;
  const value = own ?? props.value;
  const format = props.format ?? ((shown: number): string => defaultFormat(props, shown));
  const stepAt = (near: number): number => props.step ?? stepNear(props, near);

  useEffect(() => {
    // A finger that stays down through an outage must not deliver its whole journey afterwards.
    gesture.dropped = true;
    setOwn(null);
    draft.take();
  }, [online.value]);

  const start = (): void => {
    Object.assign(gesture, { turn: gesture.turn + 1, before: value, latest: value, dropped: false });
  };
  const change = (next: number): void => {
    if (next === gesture.latest || gesture.dropped) return;
    gesture.latest = next;
    setOwn(next);
    gesture.sent = attempt(() => onChange(next));
  };
  const finish = async (): Promise<void> => {
    const { turn, latest, before } = gesture;
    if (latest !== before && !gesture.dropped) await attempt(() => onCommit?.(latest, before));
    const letGo = (): unknown => turn === gesture.turn && setOwn(null);
    setTimeout(letGo, (await gesture.sent) ? ECHO_MS : 0);
  };
  const jump = (next: number): void => {
    start();
    change(next);
    void finish();
  };
  const nudge = (steps: number): void => {
    const step = stepAt(value);
    jump(snap(props, value + steps * step, step));
  };
  const drag = useDrag({
    sidewaysOnly: true,
    begin(thumb: HTMLElement): { share: number; widthPx: number } | null {
      if (disabled) return null;
      start();
      return { share: shareOf(props, value), widthPx: thumb.parentElement?.clientWidth ?? 1 };
    },
    move({ share, widthPx }: { share: number; widthPx: number }, dxPx: number): void {
      const next = valueAtShare(props, clamp(share + dxPx / widthPx, 0, 1));
      change(snap(props, next, stepAt(next)));
    },
    end: finish,
  });
  const press = (event: KeyboardEvent): void => {
    if (disabled || !(event.key in KEY_STEPS)) return;
    event.preventDefault();
    nudge(KEY_STEPS[event.key]);
  };
  const enter = (): void => {
    const typed = draft.take();
    if (typed === null) return;
    const number = parseTyped(typed);
    if (number !== null && number >= min && number <= max) jump(number);
    else toastFailure(`${label} takes a number from ${format(min)} to ${format(max)}`);
  };
  const pressInField = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') draft.take();
    if (event.key !== 'Enter') return;
    // The value may raise a question, whose first button would otherwise get the rest of this key press.
    event.preventDefault();
    enter();
  };

  const share = clamp(shareOf(props, value), 0, 1);
  const origin = min < 0 && max > 0 ? shareOf(props, 0) : 0;
  return (
    <div class={disabled ? 'field slider disabled' : 'field slider'}>
      <div class="row">
        <span id={id} class="label grow">
          {label}
        </span>
        <input
          type="text"
          class="typed"
          aria-label={`${label}, typed`}
          // The decimal keypad of an iPhone has no minus sign.
          inputMode={min < 0 ? 'text' : 'decimal'}
          enterkeyhint="done"
          autocomplete="off"
          disabled={disabled}
          value={draft.text ?? format(value)}
          onFocus={(event) => event.currentTarget.select()}
          onInput={(event) => draft.set(event.currentTarget.value)}
          onBlur={enter}
          onKeyDown={pressInField}
        />
      </div>
      <div class="row">
        <button type="button" tabIndex={-1} aria-label={`${label} down`} disabled={disabled} onClick={() => nudge(-1)}>
          <Icon name="minus" />
        </button>
        <div
          class="track"
          style={{ '--share': share, '--from': Math.min(share, origin), '--to': Math.max(share, origin) }}
        >
          <div
            class="thumb"
            role="slider"
            tabIndex={disabled ? -1 : 0}
            aria-labelledby={id}
            aria-describedby={hint && `${id}-hint`}
            aria-disabled={disabled}
            aria-valuemin={min}
            aria-valuemax={max}
            aria-valuenow={value}
            aria-valuetext={format(value)}
            onKeyDown={press}
            {...drag}
          />
        </div>
        <button type="button" tabIndex={-1} aria-label={`${label} up`} disabled={disabled} onClick={() => nudge(1)}>
          <Icon name="plus" />
        </button>
      </div>
      <Hint id={`${id}-hint`} text={hint} />
    </div>
  );
}
