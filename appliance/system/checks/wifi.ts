import { findPaths, type Machine } from '../machine.ts';
import { type Finding, ok, skipped, warning } from './finding.ts';

export async function checkWifi(machine: Machine): Promise<Finding> {
  const radios = findPaths(machine, '/sys/class/net', /^[\w.-]+$/, /^wireless$/)
    .map((path) => path.split('/')[4])
    .filter((name) => machine.read(`/sys/class/net/${name}/operstate`) === 'up');
  if (radios.length === 0) return skipped('Wi-Fi is not in use.');
  const answers = await Promise.all(radios.map((name) => machine.run('iw', 'dev', name, 'get', 'power_save')));
  const dozing = radios.find((_, index) => answers[index]?.endsWith(': on'));
  if (dozing) {
    return warning(
      `${dozing} saves power, so the panel lags and ringout.local may not be found.`,
      'Turn it off. The Debian package has NetworkManager do so from the next start on.',
      `sudo iw dev ${dozing} set power_save off`,
    );
  }
  return answers.includes(null) ? skipped('It takes the program "iw" to tell.') : ok('Power saving is off.');
}
