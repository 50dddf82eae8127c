import { Canceller } from './canceller/canceller.ts';
import { Intake } from './chain/intake.ts';
import { copyLanes } from './chain/lanes.ts';
import { Patchbay } from './chain/patchbay.ts';
import { type Taps, writeTaps } from './chain/taps.ts';
import { Channel } from './channel.ts';
import { type EngineMessage, isAbout } from './control/protocol.ts';
import type { EngineMemory } from './engine-memory.ts';
import { EventWriter } from './events.ts';
import { Probe } from './measure/probe.ts';
import type { Settings } from './settings.ts';
import { type Lanes, QUANTUM } from './stage.ts';

/**
 *     in ─(−)─ gain ─ high-pass ─ notches ─ shift ─ dynamics ─ gain ─ guard ─ probe ─ limiter ─ mute ─┬─ out
 *          │   └───────────────────── Channel.shape ──────────────────────┘           Channel.protect │
 *          └───────────────────────────────────── canceller ──────────────────────────────────────────┘
 *
 * Everything here runs on the audio thread. It counts samples, never seconds.
 */
export class Engine {
  private readonly patchbay: Patchbay;
  private readonly intake: Intake;
  private readonly canceller: Canceller;
  private readonly channels: Channel[];
  private readonly probe: Probe;
  private readonly events: EventWriter;
  private readonly taps: Taps;
  private filled = 0;

  constructor(memory: EngineMemory, settings: Settings) {
    const { sampleRateHz } = settings.audio;
    this.events = new EventWriter(memory.events);
    this.taps = memory.taps;
    this.patchbay = new Patchbay(sampleRateHz, settings.routing);
    this.intake = new Intake(sampleRateHz, memory.taps, this.events);
    this.canceller = new Canceller(memory.canceller, settings, this.events);
    this.probe = new Probe(sampleRateHz, memory.probe);
    this.channels = memory.channels.map((shared, channel) => {
      const context = { sampleRateHz, channel, events: this.events };
      const otherInput = this.patchbay.inputs.both[1 - channel];
      return new Channel(context, shared, settings.channels[channel], this.canceller.links[channel], otherInput);
    });
  }

  /** Takes any number of samples, and gives as many back at once. */
  process(inputs: Lanes, outputs: Lanes, count: number): void {
    for (let done = 0; done < count; ) {
      const from = this.filled;
      const to = Math.min(QUANTUM, from + count - done);
      this.intake.take(inputs, done - from, this.patchbay.heard, from, to);
      this.run(from, to);
      this.patchbay.deliver(outputs, done - from, from, to);
      done += to - from;
      this.filled = to % QUANTUM;
      if (to === QUANTUM) this.tick();
    }
  }

  receive(message: EngineMessage): void {
    if (isAbout(message, 'notches')) this.channels[message.channel].notches.receive(message);
    else if (isAbout(message, 'probe')) this.probe.receive(message);
    else if (isAbout(message, 'canceller')) this.canceller.receive(message);
    else if (message.type === 'settings') this.configure(message.settings);
    else if (message.type === 'trial') this.channels[message.channel].trial(message.extraGainDb, message.bare);
    else if (message.type === 'dropout') this.canceller.doubt();
    else if (message.type === 'shorten') this.canceller.shorten(message.modelSeconds);
    else this.patchbay.closing = true;
  }

  private run(from: number, to: number): void {
    const { heard, lanes, heardOf, lanesOf, channelCount, fade } = this.patchbay;
    this.probe.hear(heard, from, to);
    copyLanes(heard, lanes, from, to);
    this.canceller.subtract(lanes, from, to);
    for (let c = 0; c < channelCount; c++) this.channels[c].shape(lanesOf[c], heardOf[c], from, to);
    this.probe.replace(lanes, from, to);
    for (let c = 0; c < channelCount; c++) this.channels[c].protect(lanesOf[c], heardOf[c], from, to);
    fade.scale(lanes, from, to);
    this.probe.noteSent(lanes, from, to);
  }

  private tick(): void {
    const { patchbay, probe } = this;
    writeTaps(this.taps, patchbay.heard, patchbay.lanes);
    this.canceller.tick(patchbay.heard, patchbay.lanes, probe.loopOpen);
    for (let c = 0; c < patchbay.channelCount; c++) this.channels[c].tick(probe.loopOpen);
    probe.tick();
    this.intake.tick();
    this.events.tick();
    if (patchbay.tick()) this.canceller.rewire(patchbay.routing);
  }

  private configure(settings: Settings): void {
    this.patchbay.wanted = settings.routing;
    this.canceller.configure(settings);
    for (let c = 0; c < this.channels.length; c++) this.channels[c].configure(settings.channels[c]);
  }
}
