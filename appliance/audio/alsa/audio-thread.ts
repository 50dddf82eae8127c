import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { Engine } from '../../../dsp/engine.ts';
import { type Lanes, QUANTUM } from '../../../dsp/stage.ts';
import { GAUGE, type WorkletBrief } from './gauges.ts';
import { Nap } from './nap.ts';
import { StreamWatch } from './stream-watch.ts';

/** All that the worklet's thread does: a quantum when the library asks, and a message or a nap in between. */
export class AudioThread {
  private readonly engine: Engine;
  private readonly watch: StreamWatch;
  private readonly nap: Nap;
  private readonly gauges: Float64Array;
  private readonly port: MessagePort;
  private readonly clockMs = new Float64Array(1);
  private readonly silence = [new Float32Array(QUANTUM), new Float32Array(QUANTUM)];
  private received = 0;
  private mayReceive = false;

  constructor({ memory, settings, gauges }: WorkletBrief, port: MessagePort) {
    const { sampleRateHz, periodSamples } = settings.audio;
    this.engine = new Engine(memory, settings);
    this.watch = new StreamWatch(gauges, sampleRateHz);
    this.nap = new Nap(sampleRateHz, periodSamples);
    this.gauges = gauges;
    this.port = port;
  }

  quantum(frame: number, inputs: Lanes, outputs: Lanes): void {
    const { gauges, clockMs } = this;
    const heard = inputs.length === 2 ? inputs : this.silence;
    clockMs[0] = performance.now();
    this.nap.note(frame, clockMs);
    this.watch.note(heard, clockMs);
    this.mayReceive = true;
    if (gauges[GAUGE.go] === 0 || this.received < gauges[GAUGE.go] - 1) return;
    this.engine.process(heard, outputs, QUANTUM);
    gauges[GAUGE.applied] = this.received;
    gauges[GAUGE.busyMs] += performance.now() - clockMs[0];
  }

  /** One message for each quantum, just after it, when the next is furthest away. */
  idle(): void {
    const letter = this.mayReceive ? receiveMessageOnPort(this.port) : undefined;
    this.mayReceive = false;
    if (letter) {
      this.engine.receive(letter.message);
      this.received++;
    }
    this.nap.take();
  }
}
