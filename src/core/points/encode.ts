import { invalidInput } from '../errors';
import { DECIMAL, show, toNumber, toOnOff, toWord } from '../parse';
import { reorder } from './byte-order';
import { decimal, minus, toFloat, wholeQuotient, withoutDust } from './decimal';
import { type Point, widthOf } from './point';
import { scaled } from './scale';

/** A point's registers as they go on the wire. With a mask, only those bits are the point's. */
export interface Encoded {
  data: Buffer;
  mask?: Buffer;
}

function integerBytes(raw: number | bigint, byteCount: number): Buffer {
  const unsigned = BigInt.asUintN(byteCount * 8, BigInt(raw));
  return Buffer.from(unsigned.toString(16).padStart(byteCount * 2, '0'), 'hex');
}

function rawRange(point: Point): [bigint, bigint] {
  const bits = BigInt(widthOf(point) * 16);
  if (point.type.startsWith('bcd')) return [0n, 10n ** (bits / 4n) - 1n];
  return point.type.startsWith('int') ? [-(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n] : [0n, (1n << bits) - 1n];
}

/** The raw number of a label. Undefined for a value that is to be written as a number. */
function labelledRaw(point: Point, value: unknown): bigint | undefined {
  const { labels, min, max, scale = 1, offset = 0 } = point;
  if (!labels) return undefined;
  const entries = Object.entries(labels);
  const word = toWord(value);
  const match = entries.find(([, label]) => label === value) ?? entries.find(([, label]) => toWord(label) === word);
  if (match) return BigInt(match[0]);
  // Beside a range or a scale, labels only name special values.
  const isQuantity = min !== undefined || max !== undefined || scale !== 1 || offset !== 0;
  if (DECIMAL.test(word) && (isQuantity || point.type.startsWith('float'))) return undefined;
  if (Object.hasOwn(labels, word)) return BigInt(word);
  throw invalidInput(`${point.name} must be one of ${Object.values(labels).join(', ')}, but is ${show(value)}`);
}

function unscaledInteger(point: Point, value: unknown): bigint {
  const number = toNumber(value, point.name, point.min, point.max);
  const text = toWord(value);
  const isExactText = typeof value === 'string' && DECIMAL.test(text);
  if (!isExactText && widthOf(point) === 4 && Math.abs(number) > Number.MAX_SAFE_INTEGER) {
    throw invalidInput(`${point.name}: a number beyond 2^53 has already lost digits. Send it as decimal text`);
  }
  const scale = point.scale ?? 1;
  const { nearest, isWhole } = wholeQuotient(
    minus(decimal(isExactText ? text : number), decimal(point.offset ?? 0)),
    decimal(scale),
  );
  const [lowest, highest] = rawRange(point);
  if (nearest < lowest || nearest > highest) {
    const limits = [scaled(point, lowest), scaled(point, highest)];
    throw invalidInput(
      `${point.name} must be from ${(scale < 0 ? limits.reverse() : limits).join(' to ')}, but is ${text}`,
    );
  }
  if (isWhole) return nearest;
  throw invalidInput(
    `${point.name} goes in steps of ${Math.abs(scale)}: the nearest to ${text} is ${scaled(point, nearest)}`,
  );
}

function unscaledFloat(point: Point, value: unknown): number {
  const number = toNumber(value, point.name, point.min, point.max);
  const raw = toFloat(minus(decimal(number), decimal(point.offset ?? 0)));
  return (point.scale ?? 1) === 1 ? raw : withoutDust(raw / (point.scale ?? 1));
}

function floatBytes(point: Point, value: unknown): Buffer {
  const raw = Number(labelledRaw(point, value) ?? unscaledFloat(point, value));
  const stored = point.type === 'float32' ? Math.fround(raw) : raw;
  if (!Number.isFinite(stored))
    throw invalidInput(`${point.name} is a ${point.type}, which cannot hold ${show(value)}`);
  const bytes = Buffer.alloc(widthOf(point) * 2);
  if (point.type === 'float32') bytes.writeFloatBE(stored);
  else bytes.writeDoubleBE(stored);
  return bytes;
}

function textBytes(point: Point, value: unknown): Buffer {
  const bytes = Buffer.alloc(widthOf(point) * 2);
  if (typeof value !== 'string' || value === '' || value.length > bytes.length || /[^ -\xff]/.test(value)) {
    throw invalidInput(`${point.name} must be text of 1 to ${bytes.length} Latin-1 characters, but is ${show(value)}`);
  }
  bytes.write(value, 'latin1');
  return bytes;
}

function bigEndian(point: Point, value: unknown): Encoded {
  const byteCount = widthOf(point) * 2;
  if (point.conversion) {
    const { raw, mask } = point.conversion.encode(value, point.name);
    return { data: integerBytes(raw, byteCount), mask: mask === undefined ? undefined : integerBytes(mask, byteCount) };
  }
  if (point.bit !== undefined) {
    const mask = integerBytes(1n << BigInt(point.bit), byteCount);
    return { data: toOnOff(value, point.name) ? mask : Buffer.alloc(byteCount), mask };
  }
  if (point.type === 'bool') return { data: integerBytes(Number(toOnOff(value, point.name)), byteCount) };
  if (point.type === 'string') return { data: textBytes(point, value) };
  if (point.type.startsWith('float')) return { data: floatBytes(point, value) };
  const raw = labelledRaw(point, value) ?? unscaledInteger(point, value);
  const [lowest, highest] = rawRange(point);
  if (raw < lowest || raw > (point.type.startsWith('int') ? highest * 2n + 1n : highest)) {
    throw invalidInput(`${point.name} is a ${point.type}, which cannot hold ${raw}`);
  }
  return { data: integerBytes(point.type.startsWith('bcd') ? BigInt(`0x${raw}`) : raw, byteCount) };
}

/** Throws INVALID_INPUT for whatever the point cannot hold exactly: nothing is clamped, wrapped or rounded. */
export function encodeRegisters(point: Point, value: unknown): Encoded {
  const { data, mask } = bigEndian(point, value);
  const ordered = (bytes: Buffer) => reorder(bytes, point.byteOrder, point.type === 'string');
  return { data: ordered(data), mask: mask && ordered(mask) };
}

/** `current` with the encoded bits put in. */
export function overlay(current: Buffer, { data, mask }: Encoded): Buffer {
  if (!mask) return data;
  return Buffer.from(current.map((byte, i) => (byte & ~mask.readUInt8(i)) | (data.readUInt8(i) & mask.readUInt8(i))));
}
