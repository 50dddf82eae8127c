import { availableParallelism, cpus, hostname, networkInterfaces, release, type, uptime } from 'node:os';
import packageJson from '../../package.json' with { type: 'json' };
import { thisMachine } from './machine.ts';
import type { SystemInfo } from './schemas.ts';

// systeminformation is loaded on demand: it takes 3 MB, and on most evenings nobody asks.
export async function readTemperatureC(): Promise<number | null> {
  const { cpuTemperature } = await import('systeminformation/cpu-temperature');
  return (await cpuTemperature()).main ?? null;
}

export async function readSystemInfo(stateDir: string): Promise<SystemInfo> {
  const { cpuCurrentLoad } = await import('systeminformation/cpu-current-load');
  const { mem } = await import('systeminformation/mem');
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
