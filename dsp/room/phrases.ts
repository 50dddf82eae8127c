/** An endless performance, a piece at a time, with an RMS of about 1 while it sounds. */
export interface Phrases {
  next(): Float32Array;
}

export function setRms(sound: Float32Array, rms: number): Float32Array {
  let energy = 0;
  for (let i = 0; i < sound.length; i++) energy += sound[i] * sound[i];
  const gain = rms / Math.sqrt(energy / sound.length);
  for (let i = 0; i < sound.length; i++) sound[i] *= gain;
  return sound;
}
