/** References as the PLC's programmer writes them: `%Q5`, `q00005`, `%R1-%R10`, `%R200:float32`. Runs in the browser too. */
import { invalidInput } from '../../core/errors';
import { show, toChoice, toList, toText } from '../../core/parse';
import {
  type ByteOrder,
  isBitTable,
  isWritableTable,
  type Point,
  type PointType,
  widthOf,
} from '../../core/points/point';

const AREAS = { Q: 'coil', I: 'discrete', R: 'holding', AI: 'input' } as const;
type Area = keyof typeof AREAS;

const REFERENCE = /^%?(AI|[QIR])(\d{1,8})(?:(?:-|–|\.\.)(?:%?(AI|[QIR]))?(\d{1,8}))?(?::(\w+))?$/;
const HIGHEST = 0x10000;

/** The programming software's names for types. */
const GE_TYPES = new Map<string, PointType>([
  ['INT', 'int16'],
  ['UINT', 'uint16'],
  ['WORD', 'uint16'],
  ['DINT', 'int32'],
  ['UDINT', 'uint32'],
  ['DWORD', 'uint32'],
  ['REAL', 'float32'],
  ['LREAL', 'float64'],
]);
const WORD_TYPES = [
  'int16',
  'uint16',
  'int32',
  'uint32',
  'int64',
  'uint64',
  'float32',
  'float64',
  'bcd16',
  'bcd32',
] as const;

export interface Reference {
  area: Area;
  first: number;
  /** Undefined where it is no range. */
  last?: number;
  type?: PointType;
}

/** Undefined where the text does not look like a reference; throws where it does, and is wrong. */
export function parseReference(text: string): Reference | undefined {
  // A space between digits stays, and is refused: "%Q1 6" is not %Q16.
  const compact = text
    .replace(/\s+/g, ' ')
    .replace(/(?<!\d) | (?!\d)/g, '')
    .toUpperCase();
  const [, area, firstText, lastArea = area, lastText, typeText] = REFERENCE.exec(compact) ?? [];
  if (!area) {
    if (!compact.startsWith('%')) return undefined;
    throw invalidInput(`${show(text)} is no reference that RTU reaches. Use %Q, %I, %R or %AI, as in %R1-10:float32`);
  }
  const first = Number(firstText);
  const last = lastText === undefined ? undefined : Number(lastText);
  if (lastArea !== area || (last ?? first) < first)
    throw invalidInput(`${show(text)} must run upwards within one table`);
  if (typeText && isBitTable(AREAS[area as Area]) && typeText !== 'BOOL') {
    throw invalidInput(`${show(text)}: %${area} holds bits, which take no type`);
  }
  const isTyped = typeText && !isBitTable(AREAS[area as Area]);
  const type = isTyped
    ? (GE_TYPES.get(typeText) ?? toChoice(typeText, `the type in ${show(text)}`, WORD_TYPES))
    : undefined;
  const width = type ? widthOf({ type }) : 1;
  if (first < 1 || (last ?? first + width - 1) > HIGHEST)
    throw invalidInput(`${show(text)}: references run from 1 to ${HIGHEST}`);
  if (last !== undefined && (last - first + 1) % width !== 0) {
    throw invalidInput(
      `${show(text)}: each ${type} takes ${width} registers, so the range must hold a multiple of ${width}`,
    );
  }
  return { area: area as Area, first, last, type };
}

export const nameOf = (area: Area, number: number) => `%${area}${number}`;

/** A register without a type is a signed 16-bit INT, as in the programming software. */
export function pointsOf({ area, first, last = first, type }: Reference, byteOrder: ByteOrder): Point[] {
  const table = AREAS[area];
  const common = {
    table,
    type: isBitTable(table) ? 'bool' : (type ?? 'int16'),
    writable: isWritableTable(table),
  } as const;
  const width = widthOf(common);
  return Array.from({ length: Math.ceil((last - first + 1) / width) }, (_, i) => {
    const number = first + i * width;
    return { ...common, name: nameOf(area, number), address: number - 1, byteOrder };
  });
}

/** The points of a `references` setting. */
export function listedPoints(setting: unknown, byteOrder: ByteOrder): Point[] {
  const texts = toList(setting).flatMap((item) => toText(item, 'a reference').split(/[,;\n]|\s+(?=%)(?<![-–.]\s+)/));
  const points = new Map<string, Point>();
  for (const text of texts.filter((each) => each.trim() !== '')) {
    const reference = parseReference(text);
    if (!reference) throw invalidInput(`${show(text)} is no reference. Write them like %Q1-16, %R200:float32`);
    for (const point of pointsOf(reference, byteOrder)) {
      const type = points.get(point.name)?.type ?? point.type;
      if (type !== point.type) throw invalidInput(`${point.name} is listed both as ${type} and as ${point.type}`);
      points.set(point.name, point);
    }
  }
  return [...points.values()];
}
