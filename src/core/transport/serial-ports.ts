import { readdir, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { loadSerialPort } from './serial';

export interface PortEntry {
  path: string;
  detail: string;
}

async function stablePaths(folder: string): Promise<PortEntry[]> {
  const paths = (await readdir(folder)).sort().map((name) => join(folder, name));
  return Promise.all(paths.map(async (path) => ({ path, detail: await realpath(path).catch(() => '') })));
}

async function systemPaths(): Promise<PortEntry[]> {
  const ports = await (await loadSerialPort()).list();
  return ports.map(({ path, manufacturer }) => ({ path, detail: manufacturer ?? '' }));
}

/** The binding asks udevadm, which containers lack. */
async function deviceFiles(): Promise<PortEntry[]> {
  const names = (await readdir('/dev')).filter((name) => /^tty(USB|ACM|AMA|S)\d+$/.test(name));
  return names.map((name) => ({ path: `/dev/${name}`, detail: '' }));
}

/** The machine's ports. Paths that survive a replug or a reboot come first. */
export async function listSerialPorts(stableFolder = '/dev/serial/by-id'): Promise<PortEntry[]> {
  const sources = [stablePaths(stableFolder), systemPaths().catch(deviceFiles)];
  return (await Promise.all(sources.map((source) => source.catch(() => [])))).flat();
}
