// What the simulated room costs, so that it can be told apart from the box in the figures of a simulation.
import { SimulatedRoom } from '../../dsp/room/room.ts';
import { playInRoom, WIRE } from '../support/play-in-room.ts';

const SECONDS = 10;

for (const settings of [
  { room: 'dry' },
  { room: 'reverberant' },
  { room: 'reverberant', movement: 'walk' },
  { room: 'wedge', layout: 'twoWedges', programme: 'music' },
] as const) {
  const room = new SimulatedRoom(settings);
  playInRoom(room, WIRE, 2);
  const before = process.cpuUsage();
  playInRoom(room, WIRE, SECONDS);
  const { user, system } = process.cpuUsage(before);
  const ms = (user + system) / 1000 / SECONDS;
  console.log(`${ms.toFixed(1).padStart(6)} ms of CPU for a second of sound: ${Object.values(settings).join(', ')}`);
}
