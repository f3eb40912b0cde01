/** Faults of a simulated line. Each turns what would come back into what does, so that they stack. */

export interface Delivery {
  /** From the end of the request. */
  afterMs: number;
  bytes: Buffer;
}

export type Fault = (deliveries: readonly Delivery[], request: Buffer) => readonly Delivery[];

export const lose: Fault = () => [];

export const echo: Fault = (deliveries, request) => [{ afterMs: 0, bytes: request }, ...deliveries];

export const delay =
  (ms: number): Fault =>
  (deliveries) =>
    deliveries.map(({ afterMs, bytes }) => ({ afterMs: afterMs + ms, bytes }));

export const surround =
  (before: Buffer, after: Buffer): Fault =>
  (deliveries) =>
    deliveries.map(({ afterMs, bytes }) => ({ afterMs, bytes: Buffer.concat([before, bytes, after]) }));

export const inPieces =
  (size: number, pauseMs: number): Fault =>
  (deliveries) =>
    deliveries.flatMap(({ afterMs, bytes }) =>
      Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => ({
        afterMs: afterMs + i * pauseMs,
        bytes: bytes.subarray(i * size, (i + 1) * size),
      })),
    );

export const flipBit =
  (index: number): Fault =>
  (deliveries) =>
    deliveries.map(({ afterMs, bytes }) => ({
      afterMs,
      bytes: Buffer.from(
        bytes.map((byte, i) => (i === (index >> 3) % bytes.length ? byte ^ (1 << (index & 7)) : byte)),
      ),
    }));

/** Applies a fault to the requests that `selects` picks. */
export const when =
  (selects: (request: Buffer) => boolean, fault: Fault): Fault =>
  (deliveries, request) =>
    selects(request) ? fault(deliveries, request) : deliveries;
