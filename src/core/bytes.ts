import { invalidInput } from './errors';
import { isFields, isList, show, toInteger } from './parse';

export const NO_BYTES: Buffer = Buffer.alloc(0);

export function toHex(bytes: Buffer): string {
  return bytes
    .toString('hex')
    .toUpperCase()
    .replace(/..(?!$)/g, '$& ');
}

export function hexNumber(value: number, digits: number): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
}

/** A copy of a Buffer, a byte array or hex text. */
export function toBytes(value: unknown, name: string): Buffer {
  if (ArrayBuffer.isView(value) && 'BYTES_PER_ELEMENT' in value && value.BYTES_PER_ELEMENT === 1) {
    return Buffer.from(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  }
  // What a Buffer becomes on its way through JSON.
  if (isFields(value) && value.type === 'Buffer' && isList(value.data)) return toBytes(value.data, name);
  if (isList(value)) return Buffer.from(Array.from(value, (byte, i) => toInteger(byte, `${name}[${i}]`, 0, 255)));
  if (typeof value === 'string') {
    const groups = value.split(/[\s,:]+/).flatMap((group) => (group ? group.replace(/^0x(?=.)/i, '') : []));
    if (groups.every((group) => group.length % 2 === 0 && /^[\da-f]+$/i.test(group))) {
      return Buffer.from(groups.join(''), 'hex');
    }
  }
  throw invalidInput(`${name} must be a Buffer, a list of bytes or hex text such as "5A 01", but is ${show(value)}`);
}

/** Whether `bytes`, from `start` for as far as both go, are the same as `pattern`. */
export function agreesAt(bytes: Buffer, start: number, pattern: Buffer): boolean {
  const length = Math.min(pattern.length, bytes.length - start);
  for (let i = 0; i < length; i++) if (bytes[start + i] !== pattern[i]) return false;
  return true;
}

/** Text from a device: ends at the first NUL, with no padding. */
export function toDeviceText(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  return bytes.toString('latin1', 0, end < 0 ? bytes.length : end).trimEnd();
}
