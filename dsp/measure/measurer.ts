import type { ControlPort } from '../control/port.ts';

export type MeasureCommand = { type: 'measure.stop' };
export type MeasureEvent = { event: 'calibrationFailed'; reason: string };
export interface MeasureStatus {
  running: boolean;
}

/** The control side's half of a measurement: calibration, proof, ring-out and capture. */
export class Measurer {
  constructor(_port: ControlPort) {}
  /** Gives plain data, or throws `InputError`. */
  command(_command: MeasureCommand): unknown {
    return undefined;
  }
  /** Calibrates, applies the result and goes live, asking nobody: `pipe --calibrate`. */
  calibrateUnattended(): void {}
  /** Called every 512 samples in `pipe`, and about every 10 ms when live. */
  poll(): void {}
  status(): MeasureStatus {
    return { running: false };
  }
}
