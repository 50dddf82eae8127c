export type NotchKind = 'fixed' | 'live' | 'manual';

export interface NotchShape {
  frequencyHz: number;
  /** Positive, to 24. */
  depthDb: number;
  widthOctaves: number;
}

/** What is stored of a notch. */
export interface NotchPlan extends NotchShape {
  kind: NotchKind;
}

export interface Notch extends NotchPlan {
  id: number;
  state: 'deepening' | 'holding' | 'lifting';
  ageSeconds: number;
  timesTriggered: number;
}

export type NotchCommand =
  /** Replaces every notch of the named kinds, without a click. */
  | { type: 'notches.replace'; channel: number; kinds: NotchKind[]; notches: NotchPlan[] }
  | { type: 'notches.clear'; channel: number; kinds: NotchKind[] };
