/** Single cells, as vendors write them. Each reader throws where it would have to guess. */
import { invalidInput } from '../../errors';
import { DECIMAL, show } from '../../parse';
import { BYTE_ORDERS, type ByteOrder, type PointType, type Table } from '../point';
import { squash } from './columns';

function vocabulary<T extends string>(words: Record<T, string>): Map<string, T> {
  const entries = Object.entries<string>(words) as [T, string][];
  return new Map(
    entries.flatMap(([meaning, list]) => [squash(meaning), ...list.split(' ')].map((word) => [word, meaning])),
  );
}

const TYPES = vocabulary<PointType>({
  bool: 'boolean bit binary digital',
  int16:
    'int s16 i16 sint16 short integer signed signed16 signedint signedint16 signedshort signedword 16bitsigned signed16bit int16t 16bitint 16bitinteger 16bitsignedinteger',
  uint16:
    'uint u16 ui16 word ushort unsigned unsigned16 unsignedint unsignedint16 unsignedshort unsignedinteger 16bitunsigned unsigned16bit uint16t 16bitunsignedinteger int16u bitfield16 bitmap16 enum16',
  int32:
    'dint s32 i32 sint32 long signed32 signedlong signedint32 32bitsigned signed32bit int32t 32bitint 32bitinteger 32bitsignedinteger',
  uint32:
    'udint u32 ui32 dword ulong unsigned32 unsignedlong unsignedint32 32bitunsigned unsigned32bit uint32t 32bitunsignedinteger int32u bitfield32 bitmap32',
  int64: 'lint s64 i64 sint64 signed64 int64t',
  uint64: 'ulint u64 lword qword unsigned64 uint64t int64u',
  float32: 'real float f32 fp32 real32 single ieee754 32bitfloat float32bit floatingpoint ieee754float',
  float64: 'lreal double f64 fp64 real64 64bitfloat',
  bcd16: 'bcd',
  bcd32: 'lbcd dbcd',
  string: 'str ascii text char',
});

const TABLE_WORDS = vocabulary<Table>({
  holding: 'holdingregister holdingregisters hr 4x 4xxxx halteregister',
  input: 'inputregister inputregisters ir 3x 3xxxx eingangsregister',
  coil: 'coils coilstatus 0x 0xxxx spule',
  discrete: 'discreteinput discreteinputs di inputstatus 1x 1xxxx',
});

const FUNCTION_TABLES = new Map<number, Table>([
  [1, 'coil'],
  [5, 'coil'],
  [15, 'coil'],
  [2, 'discrete'],
  [3, 'holding'],
  [6, 'holding'],
  [16, 'holding'],
  [23, 'holding'],
  [4, 'input'],
]);

const ACCESS = vocabulary({
  write: 'rw wr w wo readwrite readandwrite writeonly writable lesenschreiben schreiben ls true yes y ja x 1 wahr',
  readonly: 'r ro read lesen nurlesen l false no n nein 0 falsch',
});

const ORDER_WORDS = new Map<string, ByteOrder>([
  ...BYTE_ORDERS.map((order) => [order.toLowerCase(), order] as const),
  ['bigendian', 'ABCD'],
  ['big', 'ABCD'],
  ['highwordfirst', 'ABCD'],
  ['wordswap', 'CDAB'],
  ['wordswapped', 'CDAB'],
  ['lowwordfirst', 'CDAB'],
  ['byteswap', 'BADC'],
]);

/** A dash or "n/a" is how tables leave a cell empty. */
export const isEmpty = (cell: string) => /^([-–—]*|n\/a)$/i.test(cell);

export const tableWord = (cell: string) => TABLE_WORDS.get(squash(cell));

export function toType(cell: string): { type: PointType; characters?: number } {
  const type = TYPES.get(squash(cell));
  if (type) return { type };
  const characters = /^(?:string|str|ascii|char)(\d+)$/.exec(squash(cell))?.[1];
  if (characters) return { type: 'string', characters: Number(characters) };
  throw invalidInput(`unknown type ${show(cell)}. Use one such as int16, uint32 or float32`);
}

/** From function codes such as `3`, `03/06/16` or `0x04`. Undefined where the cell holds none. */
export function tableOfFunctions(cell: string): Table | undefined {
  const codes = cell.replace(/fc/gi, '').match(/0x[\da-f]+|[\da-f]+h|[^\s,/;&+]+/gi) ?? [];
  const tables = codes.map((code) => FUNCTION_TABLES.get(Number(code.replace(/^(.*)h$/i, '0x$1'))));
  // Registers that both 3 and 4 read are there as holding registers.
  const known = new Set(tables.includes('holding') ? tables.filter((table) => table !== 'input') : tables);
  return known.size === 1 ? [...known][0] : undefined;
}

export function toWritable(cell: string): boolean {
  const access = ACCESS.get(squash(cell));
  if (!access) throw invalidInput(`unknown access ${show(cell)}. Use R or R/W`);
  return access === 'write';
}

export function toByteOrder(cell: string): ByteOrder {
  const order = ORDER_WORDS.get(squash(cell));
  // Vendors mean either CDAB or DCBA by "little endian".
  if (!order) throw invalidInput(`the byte order ${show(cell)} is unclear. Use ${BYTE_ORDERS.join(', ')}`);
  return order;
}

export type DecimalMark = '.' | ',' | undefined;

/** `1,000` is one or a thousand. */
const looksGrouped = (text: string) => /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);

/** The mark that a table's unmistakable numbers use, if they agree. */
export function decimalMarkOf(cells: readonly string[]): DecimalMark {
  const marks = new Set(
    cells.filter((cell) => /^[+-]?\d*[.,]\d+$/.test(cell) && !looksGrouped(cell)).map((cell) => /,/.test(cell)),
  );
  return marks.size === 1 ? (marks.has(true) ? ',' : '.') : undefined;
}

export function toDecimal(cell: string, name: string, mark: DecimalMark): number {
  let text = cell.replace(/^[−–]/, '-').replace(/(?<=\d)[ '’](?=\d{3}(\D|$))/g, '');
  if (looksGrouped(text)) {
    if (!mark)
      throw invalidInput(`${name} ${show(cell)} may have a decimal mark or a thousands mark. Write it without one`);
    if (!text.includes(mark)) text = text.replace(/[.,]/, '');
  } else if (/^[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?$/.test(text)) {
    text = text.replaceAll(/[.,]/.exec(text)?.[0] ?? '', '');
  }
  text = text.replace(',', '.');
  if (!DECIMAL.test(text) && !/^0x[\da-f]+$/i.test(text))
    throw invalidInput(`${name} must be a number, but is ${show(cell)}`);
  return Number(text);
}

/** Also `x0.1`, `1/10` and `/10`. */
export function toScale(cell: string, mark: DecimalMark): number {
  const divisor = /^1?\s*[/÷]\s*(.+)$/.exec(cell)?.[1];
  return divisor ? 1 / toDecimal(divisor, 'scale', mark) : toDecimal(cell.replace(/^[x×*]\s*/i, ''), 'scale', mark);
}

/** `0.1 °C` and `[0.1°C]` hold a scale as well as a unit; `1/min` does not. */
export function toScaledUnit(cell: string): { unit?: string; scale?: number } {
  const text = cell.replace(/^\[(.*)\]$/, '$1').trim();
  const [, scale, unit = text] = /^[x×]?(0[.,]\d+|10+)\s*([^\d\s/.,…-].*|)$/.exec(text) ?? [];
  return { unit: unit || undefined, scale: scale === undefined ? undefined : Number(scale.replace(',', '.')) };
}

/** `0=off; 1=auto`, or JSON. */
export function toLabels(cell: string): unknown {
  if (cell.startsWith('{')) return JSON.parse(cell);
  const pairs = cell
    .split(/[;,|\n]\s*(?=(?:-?\d+|0x[\da-f]+)\s*[=:])/i)
    .map((pair) => /^(\S+?)\s*[=:]\s*(.+)$/s.exec(pair));
  if (pairs.includes(null)) throw invalidInput(`labels must be like "0=off; 1=auto", but is ${show(cell)}`);
  return Object.fromEntries(pairs.map((pair) => [pair?.[1], pair?.[2]]));
}
