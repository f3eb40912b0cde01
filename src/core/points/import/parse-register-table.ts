import { causeOf, invalidInput } from '../../errors';
import { optional, show, toChoice } from '../../parse';
import { MAX_POINTS, NameRegister, toPointDefinition } from '../definition';
import { isBitTable, type PointDefinition, type Table } from '../point';
import { type AddressSeries, locate, looksHex, settleBases, toWrittenAddress } from './addresses';
import { decimalMarkOf, tableWord } from './cells';
import { type AddressBase, type Columns, readHeader } from './columns';
import { Row } from './row';
import { DELIMITERS, toGrid, toTableText } from './text';

export interface RegisterTableOptions {
  /** How the table counts addresses, for one that does not say so itself. */
  addressBase?: AddressBase | '0' | '1';
}

export interface RegisterTable {
  points: PointDefinition[];
  /** What was assumed, changed or left out. */
  warnings: string[];
}

const MOST_ROWS_ABOVE_HEADER = 100;
const MOST_ROWS_NAMED = 10;
const NUMBER_FIELDS = ['scale', 'offset', 'min', 'max'] as const;
const UNUSED_ROW = /^(reserved|reserviert|not used|unused|spare)$/i;

function inRow<T>(row: { number: number }, name: string | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw invalidInput(`row ${row.number}${name ? ` (${show(name)})` : ''}: ${causeOf(error)}`);
  }
}

/** The delimiter is the one that gives the header the most columns that we know. */
function findHeader(text: string): { delimiter: string; index: number; columns: Columns } {
  const found = DELIMITERS.flatMap((delimiter) => {
    const { rows } = toGrid(text, delimiter, MOST_ROWS_ABOVE_HEADER);
    return rows
      .flatMap((row, index) => {
        const columns = inRow({ number: index + 1 }, undefined, () => readHeader(row));
        return columns
          ? { delimiter, index, columns, known: Object.keys(columns.fields).length + columns.addresses.length }
          : [];
      })
      .slice(0, 1);
  });
  const [best] = found.sort((a, b) => b.known - a.known);
  if (best) return best;
  throw invalidInput(
    text.trim() === ''
      ? 'the table is empty'
      : 'no header row was found. One row must head the columns, at least "name" and "address" or "register", with commas, semicolons or tabs between them',
  );
}

/** The rows that hold points. Titles, headings, blank rows and repeated headers are passed over. */
function pointRows(text: string, warnings: Set<string>): { rows: Row[]; columns: Columns } {
  const { delimiter, index, columns } = findHeader(text);
  const grid = toGrid(text, delimiter);
  if (grid.openQuoteRow !== undefined)
    throw invalidInput(`row ${grid.openQuoteRow + 1}: a quote is not closed properly`);
  const rows: Row[] = [];
  const skipped: number[] = [];
  let section: Table | undefined;
  grid.rows.forEach((cells, i) => {
    const filled = cells.filter((cell) => cell !== '');
    const row = new Row(i + 1, cells, columns, section);
    const hasAddress = columns.addresses.some((column) => /^\$?\d|^[\da-f]{1,4}h?$/i.test(row.at(column.index) ?? ''));
    if (filled.length === 0 || i === index) return;
    if (
      i < index ||
      (filled.length === 1 && !/^(0x[\da-f]+|\d+)$/i.test(filled[0] ?? '') && !hasPointLook(filled[0], delimiter))
    ) {
      const word = /(holding|input) ?registers?|discrete inputs?|\bcoils?\b/i.exec(filled.join(' '))?.[0];
      section = word ? tableWord(word) : section;
      if (i > index && !word && row.get('name') !== undefined && columns.fields.name !== 0) skipped.push(row.number);
    } else if (!hasAddress && readHeader(cells)) {
      const isSame = columns.headings.every((heading, at) => heading.toLowerCase() === (cells[at] ?? '').toLowerCase());
      if (!isSame)
        throw invalidInput(`row ${row.number}: a second header has other columns. Import each table by itself`);
    } else if (
      (UNUSED_ROW.test(row.get('name') ?? '') && !columns.isExport) ||
      (!hasAddress && row.get('type') === undefined)
    ) {
      skipped.push(row.number);
    } else if (cells.slice(columns.headings.length).some((cell) => cell !== '')) {
      throw invalidInput(
        `row ${row.number}: it has more cells than the header. Put quotes round a cell with ${show(delimiter)} in it`,
      );
    } else rows.push(row);
  });
  if (skipped.length > 0) {
    const more = skipped.length > MOST_ROWS_NAMED ? ' and more' : '';
    warnings.add(
      `Left out, as reserved or without an address: row ${skipped.slice(0, MOST_ROWS_NAMED).join(', ')}${more}.`,
    );
  }
  if (rows.length === 0) throw invalidInput('the table has a header, but no row with a point');
  if (rows.length > MAX_POINTS)
    throw invalidInput(`the table is too large: it has ${rows.length} points, and ${MAX_POINTS} is the most`);
  return { rows, columns };
}

/** A whole row in one cell, as when part of a table was pasted with another delimiter. It is no heading. */
function hasPointLook(cell: string | undefined, delimiter: string): boolean {
  return DELIMITERS.some(
    (other) => other !== delimiter && (cell ?? '').split(other).length > 3 && /\d/.test(cell ?? ''),
  );
}

/** A dot would nest the name, which only a dot between two words is meant to do. */
function toName(cell: string, warnings: Set<string>): string {
  const spaced = cell.replace(/\s+/g, ' ');
  const name = spaced.replace(/\.+(?= |$)|^\.+/g, '');
  if (name !== spaced) warnings.add('Dots after abbreviations were taken out of names, as a dot nests a name.');
  if (name.includes('/'))
    warnings.add('A name with "/" cannot be a topic: write such a point with the "write" command.');
  return name;
}

/**
 * Reads a register table as datasheets print it and spreadsheets save it.
 * Throws an error with code INVALID_INPUT, naming the row and the cause, wherever it would have to guess.
 */
export function parseRegisterTable(
  input: string | Uint8Array | ArrayBuffer,
  options: RegisterTableOptions = {},
): RegisterTable {
  const given = optional(options.addressBase, (value) => toChoice(value, 'addressBase', [0, 1, 'modicon']));
  const warnings = new Set<string>();
  const { rows, columns } = pointRows(toTableText(input), warnings);
  const eachRow = <T>(read: (row: Row, index: number) => T) =>
    rows.map((row, i) => inRow(row, row.get('name'), () => read(row, i)));

  const statedTables = eachRow((row) => row.statedTable);
  const series = columns.addresses
    .filter(({ index }) => rows.some((row) => row.at(index) !== undefined))
    .map((column): AddressSeries => {
      const isHex = column.isHex || looksHex(rows.flatMap((row) => row.at(column.index) ?? []));
      if (isHex && !column.isHex)
        warnings.add(`${show(column.heading)} has letters in it, so all of it is read as hexadecimal.`);
      return {
        column,
        values: eachRow((row) => optional(row.at(column.index), (cell) => toWrittenAddress(String(cell), isHex))),
      };
    });
  if (series.length === 0) throw invalidInput(`row ${rows[0]?.number}: the address is missing`);
  const { bases, note } = settleBases(series, statedTables, given, columns.isExport);
  if (note) warnings.add(note);

  const numbers = rows.flatMap((row) => NUMBER_FIELDS.flatMap((field) => row.get(field) ?? []));
  const mark = decimalMarkOf(numbers) ?? (columns.isExport ? '.' : undefined);
  const names = new NameRegister();
  const points = eachRow((row, i) => {
    const found = series.flatMap(({ column, values }, s) => {
      const written = values[i];
      return written ? { ...locate(written, bases[s] ?? 0), written, heading: column.heading } : [];
    });
    const [first] = found;
    if (!first) throw invalidInput('the address is missing');
    const other = found.find(({ address }) => address !== first.address);
    if (other) {
      const [a, b] = [first, other].map(({ heading, written }) => `${show(heading)} says ${written.text}`);
      throw invalidInput(`the address columns disagree: ${a}, but ${b}`);
    }
    const numbered = found.find(({ table }) => table)?.table;
    const stated = statedTables[i];
    if (numbered && stated && numbered !== stated) {
      throw invalidInput(`the address is in the ${numbered} table, but the row is marked as ${stated}`);
    }
    if (!numbered && !stated)
      warnings.add('The table does not say which registers these are, so they are read as holding registers.');
    const table = numbered ?? stated ?? 'holding';
    const fields = row.describe(table, mark, (text) => warnings.add(text));
    const name = columns.isExport ? row.get('name') : toName(row.get('name') ?? '', warnings);
    const point = toPointDefinition({
      ...fields,
      name,
      table,
      address: first.address,
      bit: fields.bit ?? (isBitTable(table) && !first.written.bit ? undefined : bitIn(first.written, fields)),
    });
    names.add(point.name, `row ${row.number}`);
    return point;
  });
  if (columns.ignored.length > 0) warnings.add(`These columns are not read: ${columns.ignored.map(show).join(', ')}.`);
  return { points, warnings: [...warnings] };
}

/** `40100.3` is a bit, but `99.0` may be only a spreadsheet's way to write 99. */
function bitIn({ bit, text }: { bit?: number; text: string }, fields: Record<string, unknown>): number | undefined {
  if (fields.type === 'bool') return bit;
  if (!bit) return undefined;
  throw invalidInput(`the address ${show(text)} names a bit, so the type must be bool`);
}
