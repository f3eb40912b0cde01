import { connect } from 'node:net';
import type { LineSettings } from '../line';
import type { Connection, ConnectionListener, Transport } from './transport';

const KEEP_ALIVE_MS = 5000;

export interface TcpOptions {
  host: string;
  port: number;
  connectTimeoutMs: number;
  /** A serial server passes raw bytes to one line, so two clients would garble each other. */
  exclusive: boolean;
}

export class TcpTransport implements Transport {
  readonly isGateway = true;
  readonly advice = "Check the gateway's power, address and port";
  readonly name: string;

  constructor(private readonly options: TcpOptions) {
    this.name = `${options.host}:${options.port}`;
  }

  exclusiveId(): Promise<string | undefined> {
    return Promise.resolve(this.options.exclusive ? this.name.toLowerCase() : undefined);
  }

  open(_line: LineSettings, listener: ConnectionListener, abort: AbortSignal): Promise<Connection> {
    const { host, port, connectTimeoutMs } = this.options;
    return new Promise((resolve, reject) => {
      const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
      const giveUp = () => socket.destroy(new Error(`no connection within ${connectTimeoutMs} ms`));
      const timer = setTimeout(giveUp, connectTimeoutMs);
      abort.addEventListener('abort', giveUp);
      const stopWaiting = () => {
        clearTimeout(timer);
        abort.removeEventListener('abort', giveUp);
      };
      socket.on('error', (error: NodeJS.ErrnoException) => {
        stopWaiting();
        // A name with several addresses fails with a code and no text.
        reject(error.message ? error : new Error(error.code));
      });
      socket.once('connect', () => {
        stopWaiting();
        let unanswered = false;
        socket.on('data', (bytes) => {
          unanswered = false;
          listener.data(bytes);
        });
        socket.on('error', (error) => listener.lost(error));
        socket.on('close', () => listener.lost(new Error('the gateway closed the connection')));
        resolve({
          write: (bytes) => {
            unanswered = true;
            socket.write(bytes);
          },
          close: () => {
            // After an orderly close the kernel goes on resending, and would deliver a stale command.
            if (unanswered && socket.writable) socket.resetAndDestroy();
            else socket.destroy();
            return Promise.resolve();
          },
        });
      });
    });
  }
}
