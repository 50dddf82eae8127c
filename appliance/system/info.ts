import { availableParallelism, cpus, hostname, networkInterfaces, release, type, uptime } from 'node:os';
import { cpuCurrentLoad } from 'systeminformation/cpu-current-load';
import { cpuTemperature } from 'systeminformation/cpu-temperature';
import { mem } from 'systeminformation/mem';
import packageJson from '../../package.json' with { type: 'json' };
import { thisMachine } from './machine.ts';
import type { SystemInfo } from './schemas.ts';

export const readTemperatureC = async (): Promise<number | null> => (await cpuTemperature()).main ?? null;

export async function readSystemInfo(stateDir: string): Promise<SystemInfo> {
  const [load, memory, temperatureC] = await Promise.all([cpuCurrentLoad(), mem(), readTemperatureC()]);
  const disk = thisMachine.disk(stateDir);
  const addresses = Object.values(networkInterfaces()).flatMap((each) => each ?? []);
  const distribution = thisMachine.read('/etc/os-release')?.match(/^PRETTY_NAME="?([^"\n]*)/m)?.[1];
  return {
    version: packageJson.version,
    nodeVersion: process.versions.node,
    hostName: hostname(),
    addresses: addresses.filter(({ family, internal }) => family === 'IPv4' && !internal).map(({ address }) => address),
    model: thisMachine.read('/proc/device-tree/model') ?? cpus()[0]?.model ?? process.arch,
    operatingSystem: [distribution, `${type()} ${release()}`].filter(Boolean).join(', '),
    cores: availableParallelism(),
    uptimeSeconds: uptime(),
    cpuLoad: (load.currentLoad || 0) / 100,
    temperatureC,
    memoryTotalBytes: memory.total,
    memoryFreeBytes: memory.available,
    diskTotalBytes: disk?.totalBytes ?? null,
    diskFreeBytes: disk?.freeBytes ?? null,
  };
}
