import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { byteToDbfs, SPECTRUM_BANDS } from '../../dsp/control/spectrum-scale.ts';
import { clamp } from '../../dsp/math/units.ts';
import { channel } from '../state/channel.ts';
import { watchSpectra } from '../state/live.ts';
import { type Colour, colourOf, theme } from '../state/theme.ts';

const ROWS = 100;
/** Of 30 spectra a second, so the rows span ten seconds. */
const SPECTRA_PER_ROW = 3;
const QUIETEST_DBFS = -96;
const LOUDEST_DBFS = -12;
const RAMP: [Colour, number][] = [
  ['blue', 0],
  ['blue', 0.22],
  ['blue', 0.6],
  ['good', 0.9],
  ['warn', 1],
  ['text', 1],
];

/** Red, green, blue and opacity for each byte of a spectrum. */
function palette(): Uint8ClampedArray {
  const stops = RAMP.map(([name, opacity]) =>
    (colourOf(name, opacity).match(/\w\w/g) ?? []).map((hex) => parseInt(hex, 16)),
  );
  return Uint8ClampedArray.from({ length: 256 * 4 }, (_, index) => {
    const share = clamp((byteToDbfs(index >> 2) - QUIETEST_DBFS) / (LOUDEST_DBFS - QUIETEST_DBFS), 0, 0.999);
    const place = share * (stops.length - 1);
    const [from, to] = [0, 1].map((next) => stops[Math.floor(place) + next][index & 3]);
    return from + (to - from) * (place % 1);
  });
}

/** The output's last ten seconds, newest on top. A ring shows as an upright line. */
export function Waterfall(): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    const colours = new Uint32Array(palette().buffer);
    const image = new ImageData(SPECTRUM_BANDS, ROWS);
    const pixels = new Uint32Array(image.data.buffer);
    const peaks = new Uint8Array(SPECTRUM_BANDS);
    let count = 0;
    return watchSpectra(channel.value, ({ output }) => {
      for (let band = 0; band < SPECTRUM_BANDS; band++) peaks[band] = Math.max(peaks[band], output[band]);
      if (++count % SPECTRA_PER_ROW !== 0) return;
      pixels.copyWithin(SPECTRUM_BANDS, 0);
      for (let band = 0; band < SPECTRUM_BANDS; band++) pixels[band] = colours[peaks[band]];
      peaks.fill(0);
      context?.putImageData(image, 0, 0);
    });
  }, [channel.value, theme.value]);
  return (
    <canvas
      ref={canvas}
      class="waterfall"
      width={SPECTRUM_BANDS}
      height={ROWS}
      role="img"
      aria-label="Waterfall of the output over the last ten seconds"
    />
  );
}
