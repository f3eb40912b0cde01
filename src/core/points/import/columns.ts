/** What a table's headings mean. */
import { invalidInput } from '../../errors';
import { show } from '../../parse';
import { EXPORT_HEADER } from '../export';

export type AddressBase = 0 | 1 | 'modicon';

export interface AddressColumn {
  index: number;
  heading: string;
  isHex: boolean;
  /** Where the heading itself says how it counts. */
  base?: AddressBase;
  /** Headed `address`, as our export is. */
  isPlainAddress: boolean;
}

/** Each field's usual headings, the surest first, with case, spaces and punctuation taken out. */
const HEADINGS = {
  name: 'name pointname parametername registername variablename tagname signalname tag parameter variable signal point datapoint datenpunkt bezeichnung nom nombre label measurement item designation description beschreibung',
  table: 'table registertype regtype objecttype registertyp tabelle area memoryarea bereich modbustype',
  functionCode: 'functioncode functioncodes fc readfc readfunction funktionscode function funktion',
  type: 'datatype datentyp type typ dataformat datenformat format valuetype tipo',
  scale:
    'scale scalefactor scalingfactor scaling factor faktor multiplier multiplikator resolution auflosung skalierung facteur',
  divisor: 'divisor divider teiler divideby',
  gain: 'gain',
  decimals: 'decimals decimalplaces dezimalstellen nachkommastellen',
  offset: 'offset valueoffset',
  unit: 'unit units einheit uom engineeringunit engineeringunits engunit engunits unite unidad',
  access: 'access writable writeable rw readwrite zugriff accesstype accessmode mode permission attribute acces',
  min: 'min minimum minvalue',
  max: 'max maximum maxvalue',
  byteOrder: 'byteorder endianness endian bytereihenfolge wordorder',
  length: 'length registercount numberofregisters noofregisters words size count quantity lange anzahl',
  bit: 'bit bitnumber bitno bitposition bitindex',
  labels: 'labels enum enumeration states',
  invalidValue: 'invalidvalue invalid novalue nan',
  info: 'info notes note remark remarks comment comments bemerkung kommentar hinweis',
};

export type Field = keyof typeof HEADINGS;

export interface Columns {
  fields: Partial<Record<Field, number>>;
  addresses: AddressColumn[];
  headings: readonly string[];
  /** It has our export's header, so its cells mean just what they say. */
  isExport: boolean;
  /** Headings of columns that are not read. */
  ignored: string[];
}

const RANKS = new Map<string, { field: Field; rank: number }>(
  Object.entries(HEADINGS).flatMap(([field, words]) =>
    words.split(' ').map((word, rank) => [word, { field: field as Field, rank }] as const),
  ),
);

export const squash = (text: string) =>
  text
    .normalize('NFD')
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '');

const ADDRESS_HEADING =
  /^(modbus|mb|modicon|plc|pdu|protocol|wire|start|starting|data|holding|input|hex|dec|decimal|[01]based|zerobased)*((register|reg)s?(address|adresse|addr|number|nummer|num|no|nr)?|address|adresse|addr|adr|direccion)(modbus|modicon|plc|pdu|wire|hex|hexadecimal|dec|decimal|dez|dezimal|[01]based|zerobased|base[01]|[034]x+)*$/;

function addressColumn(heading: string, index: number): AddressColumn | undefined {
  const word = squash(heading);
  if (!ADDRESS_HEADING.test(word) && word !== 'hex' && word !== 'dec') return undefined;
  const isWire = /pdu|protocol|wire|0based|zerobased|base0/.test(word);
  const base = isWire ? 0 : /1based|base1/.test(word) ? 1 : word.includes('modicon') ? 'modicon' : undefined;
  return { index, heading, isHex: word.includes('hex'), base, isPlainAddress: word === 'address' };
}

/** Undefined where the row is no header: one names at least the points and their addresses. */
export function readHeader(row: readonly string[]): Columns | undefined {
  const isExport = EXPORT_HEADER.every((heading, i) => heading === row[i]);
  const columns: Columns = { fields: {}, addresses: [], headings: row, isExport, ignored: [] };
  const ranks: Partial<Record<Field, number>> = {};
  let repeated: string | undefined;
  row.forEach((heading, index) => {
    if (heading === '' || heading.length > 100) return;
    const address = addressColumn(heading, index);
    if (address) return void columns.addresses.push(address);
    // "Access R = Read W = Write", "Length (words)".
    const match = RANKS.get(squash(heading)) ?? RANKS.get(squash(heading.split(/[([\n]|\s\S+\s*=/)[0] ?? ''));
    if (!match) return void columns.ignored.push(heading);
    const { field, rank } = match;
    const rival = ranks[field] ?? Infinity;
    if (rank === rival && field !== 'info') repeated = heading;
    const loser = rank < rival ? columns.fields[field] : index;
    if (loser !== undefined) columns.ignored.push(row[loser] ?? '');
    if (rank < rival) [ranks[field], columns.fields[field]] = [rank, index];
  });
  // Beside no other address, "Offset" is the address.
  if (columns.addresses.length === 0 && columns.fields.offset !== undefined) {
    const index = columns.fields.offset;
    columns.addresses.push({
      index,
      heading: row[index] ?? '',
      isHex: /hex/i.test(row[index] ?? ''),
      isPlainAddress: false,
    });
    delete columns.fields.offset;
  }
  if (columns.fields.name === undefined || columns.addresses.length === 0) return undefined;
  if (repeated !== undefined) throw invalidInput(`the header has two columns ${show(repeated)}. Remove one`);
  return columns;
}
