import { InlineBox } from '../../dsp/control/inline-box.ts';
import type { BoxEvent } from '../../dsp/control/protocol.ts';
import { type RoomOptions, SimulatedRoom } from '../../dsp/room/room.ts';
import type { RoomSettings } from '../../dsp/room/settings.ts';
import { changeSettings, defaultSettings, type Settings } from '../../dsp/settings.ts';
import { type Processor, playInRoom, type Script, type Take } from './play-in-room.ts';

export interface LoopOptions extends RoomOptions {
  room?: Partial<RoomSettings>;
  /** The box's settings by dotted path, over the defaults. */
  settings?: Record<string, unknown>;
}

/** The whole box in a simulated room. Each `play` goes on from where the last one ended. */
export class ClosedLoop {
  readonly room: SimulatedRoom;
  readonly box: InlineBox;
  /** Everything that the box has reported so far. */
  readonly events: BoxEvent[] = [];
  settings: Settings;

  constructor({ room, settings, ...options }: LoopOptions = {}) {
    this.room = new SimulatedRoom(room, options);
    this.settings = changeSettings(defaultSettings(), { 'audio.sampleRateHz': this.room.sampleRateHz, ...settings });
    this.box = new InlineBox(this.settings, (event) => this.events.push(event));
  }

  /** Changes the box's settings by dotted path. */
  set(patch: Record<string, unknown>): void {
    this.settings = changeSettings(this.settings, patch);
    this.box.controller.configure(this.settings);
  }

  play(seconds: number, script?: Script): Take & { events: BoxEvent[] } {
    const earlier = this.events.length;
    const take = playInRoom(this.room, this.box satisfies Processor, seconds, script);
    return { ...take, events: this.events.slice(earlier) };
  }
}
