import type { ByteOrder } from './point';

/** Turns one value's bytes from the device's order to big-endian, or back: each order is its own inverse. */
export function reorder(bytes: Buffer, order: ByteOrder = 'ABCD', isText = false): Buffer {
  if (order === 'ABCD') return bytes;
  const copy = Buffer.from(bytes);
  // Text has no high and low word, so only the swap within each register applies to it.
  if (isText) return order === 'CDAB' ? copy : copy.swap16();
  if (order === 'BADC') return copy.swap16();
  return order === 'DCBA' ? copy.reverse() : copy.reverse().swap16();
}
