import { toDeviceText } from '../bytes';
import { bitAt } from '../rtu/pdu';
import { reorder } from './byte-order';
import { shortestFloat32 } from './decimal';
import { isBitTable, type Point, type Value, widthOf } from './point';
import { scaled } from './scale';

function readRaw(point: Point, bytes: Buffer): number | bigint {
  switch (point.type) {
    case 'int16':
      return bytes.readInt16BE();
    case 'int32':
      return bytes.readInt32BE();
    case 'int64':
      return bytes.readBigInt64BE();
    case 'uint64':
      return bytes.readBigUInt64BE();
    case 'float32':
      return shortestFloat32(bytes.readFloatBE());
    case 'float64':
      return bytes.readDoubleBE();
    case 'bcd16':
    case 'bcd32':
      return /^\d+$/.test(bytes.toString('hex')) ? Number(bytes.toString('hex')) : NaN;
    default:
      return bytes.readUIntBE(0, bytes.length);
  }
}

/** Datasheets give the marker either as a value (-32768) or as a bit pattern (0x8000). */
function isMarker(point: Point, raw: number | bigint, bytes: Buffer): boolean {
  const marker = point.invalidValue;
  if (marker === undefined) return false;
  const isFloat = point.type.startsWith('float');
  const isHex = typeof marker === 'string' && /^0x/i.test(marker);
  if (isFloat && !isHex) {
    return point.type === 'float32' ? Math.fround(Number(marker)) === bytes.readFloatBE() : Number(marker) === raw;
  }
  if (point.type.startsWith('bcd') && !isHex) return Number(marker) === raw;
  return BigInt.asUintN(bytes.length * 8, BigInt(marker)) === BigInt(`0x${bytes.toString('hex')}`);
}

/** One point's value from its own registers. */
export function decodeRegisters(point: Point, registers: Buffer): Value {
  const bytes = reorder(registers, point.byteOrder, point.type === 'string');
  if (point.type === 'string') return toDeviceText(bytes);
  const raw = readRaw(point, bytes);
  if ((typeof raw === 'number' && !Number.isFinite(raw)) || isMarker(point, raw, bytes)) return null;
  if (point.conversion) return point.conversion.decode(Number(raw));
  if (point.bit !== undefined) return ((BigInt(raw) >> BigInt(point.bit)) & 1n) === 1n;
  if (point.type === 'bool') return raw !== 0;
  const value = point.labels?.[String(raw)] ?? scaled(point, raw);
  return value === Infinity || value === -Infinity ? null : value;
}

/** One point's value from the data of a read that began at `address`. */
export function decodePoint(point: Point, address: number, data: Buffer): Value {
  const offset = point.address - address;
  if (isBitTable(point.table)) return bitAt(data, offset);
  return decodeRegisters(point, data.subarray(offset * 2, (offset + widthOf(point)) * 2));
}
