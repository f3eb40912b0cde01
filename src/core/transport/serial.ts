import { writeSync } from 'node:fs';
import { access, realpath } from 'node:fs/promises';
import type { SerialPort } from 'serialport';
import type { LineSettings } from '../line';
import type { Connection, ConnectionListener, Transport } from './transport';

const PRESENCE_CHECK_MS = 500;

/** Importing the package loads native code, which users of the other transports must not depend on. */
export async function loadSerialPort() {
  return (await import('serialport')).SerialPort;
}

/**
 * The binding writes through the thread pool, which costs CPU and can queue behind other flows' file work.
 * On Unix the port does not block, so what fits its buffer goes out directly.
 */
function write(port: SerialPort, bytes: Buffer): void {
  const fd = port.port && 'poller' in port.port && port.writableLength === 0 ? port.port.fd : null;
  let written = 0;
  try {
    if (fd !== null) written = writeSync(fd, bytes);
  } catch {
    // The binding meets the same error, and either waits or reports it.
  }
  if (written < bytes.length) port.write(bytes.subarray(written));
}

export class SerialTransport implements Transport {
  readonly isGateway = false;
  readonly advice = 'Check that the adapter is plugged in, that Node-RED may use it, and that no other program does';

  constructor(readonly name: string) {}

  exclusiveId(): Promise<string> {
    return realpath(this.name).catch(() => this.name);
  }

  async open(line: LineSettings, listener: ConnectionListener): Promise<Connection> {
    const SerialPort = await loadSerialPort();
    // A new object each time: a closed one keeps writes, and sends them stale after the next open.
    // No hang-up on close: some converters draw their power from DTR, and changing line settings reopens the port.
    const port = new SerialPort({ path: this.name, ...line, hupcl: false, autoOpen: false });
    await new Promise<void>((resolve, reject) => port.open((error) => (error ? reject(error) : resolve())));

    const lost = (cause: Error) => listener.lost(cause);
    port.on('data', (bytes: Buffer) => listener.data(bytes));
    port.on('error', lost);
    port.on('close', (cause: Error | null) => lost(cause ?? new Error('the port closed')));
    // An unplug between two reads gives the binding an endless run of empty reads, and no event.
    const presence = this.name.startsWith('/')
      ? setInterval(() => void access(this.name).catch(() => lost(new Error('the port is gone'))), PRESENCE_CHECK_MS)
      : undefined;

    return {
      write: (bytes) => write(port, bytes),
      close: () => {
        clearInterval(presence);
        return new Promise((resolve) => (port.isOpen ? port.close(() => resolve()) : resolve()));
      },
    };
  }
}
