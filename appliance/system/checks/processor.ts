import { findPaths, type Machine } from '../machine.ts';
import { type Finding, failure, ok, skipped, warning } from './finding.ts';

const POLICIES = '/sys/devices/system/cpu/cpufreq';
const FIRMWARE = '/sys/bus/platform/drivers/raspberrypi-firmware';
/** Bits of the firmware's throttle word. Each stands 16 places higher too, for "since the start". */
const UNDER_VOLTAGE = 0b0001;
const SLOWED = 0b1110;
const SINCE_START = 16;
/** A Pi slows down from 80 °C, and a rack warms up during a show. */
const WARM_C = 75;

const SUPPLY = 'Use the official supply (15 W for a Pi 4, 27 W for a Pi 5), and give the interface its own power.';
const COOLING = 'Fit a heat sink or a fan, and move the box away from the amplifiers.';

export function checkGovernor(machine: Machine): Finding {
  const governors = findPaths(machine, POLICIES, /^policy/, /^scaling_governor$/).map((path) => machine.read(path));
  if (governors.length === 0) return skipped('The clock speed of this processor cannot be set.');
  const slow = governors.find((governor) => governor !== 'performance');
  if (slow === undefined) return ok('The processor stays at full speed.');
  return warning(
    `The governor is "${slow}", which lowers the clock between blocks of sound and can cause dropouts.`,
    'Choose "performance". The Debian package does so at every start, through ringout-governor.service.',
    `echo performance | sudo tee ${POLICIES}/policy*/scaling_governor`,
  );
}

/** The Pi's firmware says whether it is starved or slowed. `vcgencmd` remembers most, but not every user may ask it. */
export async function readThrottleWord(machine: Machine): Promise<number | null> {
  const asked = (await machine.run('vcgencmd', 'get_throttled'))?.match(/throttled=0x([0-9a-f]+)/i)?.[1];
  const [path] = findPaths(machine, FIRMWARE, /firmware/, /^get_throttled$/);
  const word = Number.parseInt(asked ?? (path && machine.read(path)) ?? '', 16);
  if (!Number.isNaN(word)) return word;
  const monitor = findPaths(machine, '/sys/class/hwmon', /./).find(
    (each) => machine.read(`${each}/name`) === 'rpi_volt',
  );
  if (monitor === undefined) return null;
  return machine.read(`${monitor}/in0_lcrit_alarm`) === '1' ? UNDER_VOLTAGE : 0;
}

export function checkPower(word: number | null): Finding {
  if (word === null) return skipped('Only a Raspberry Pi reports its supply.');
  if (word & UNDER_VOLTAGE) return failure('The supply voltage is too low, so the interface may drop off USB.', SUPPLY);
  if ((word >> SINCE_START) & UNDER_VOLTAGE) return warning('The supply voltage has dipped since the start.', SUPPLY);
  return ok('No under-voltage is reported.');
}

export function checkThrottling(word: number | null, temperatureC: number | null): Finding {
  if (word === null && temperatureC === null) return skipped('This machine reports no temperature.');
  const bits = word ?? 0;
  const at = temperatureC === null ? '' : ` It is at ${temperatureC.toFixed(0)} °C.`;
  // A weak supply slows the processor too, and then cooling is no help.
  const mend = (bits | (bits >> SINCE_START)) & UNDER_VOLTAGE ? SUPPLY : COOLING;
  if (bits & SLOWED) return failure(`The processor is being slowed down.${at}`, mend);
  if ((bits >> SINCE_START) & SLOWED) return warning(`The processor has been slowed down since the start.${at}`, mend);
  if ((temperatureC ?? 0) >= WARM_C) return warning(`The processor is close to slowing down.${at}`, COOLING);
  return ok(`The processor is not slowed down.${at}`);
}
