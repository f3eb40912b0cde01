/** Everything about one point but its address. */
import { invalidInput } from '../../errors';
import { type Fields, show } from '../../parse';
import { isBitTable, type Table, widthOf } from '../point';
import {
  type DecimalMark,
  isEmpty,
  tableOfFunctions,
  tableWord,
  toByteOrder,
  toDecimal,
  toLabels,
  toScale,
  toScaledUnit,
  toType,
  toWritable,
} from './cells';
import { type Columns, type Field, squash } from './columns';

export class Row {
  constructor(
    /** As a spreadsheet counts, from 1. */
    readonly number: number,
    readonly cells: readonly string[],
    private readonly columns: Columns,
    /** The table that a section heading above has named. */
    private readonly sectionTable: Table | undefined,
  ) {}

  get(field: Field): string | undefined {
    return this.at(this.columns.fields[field]);
  }

  at(index: number | undefined): string | undefined {
    const cell = this.cells[index ?? -1];
    return !cell || (isEmpty(cell) && !this.columns.isExport) ? undefined : cell;
  }

  /** The table, where a cell or a heading gives it. */
  get statedTable(): Table | undefined {
    const [named, functions] = [this.get('table'), this.get('functionCode')];
    if (named !== undefined) {
      const table = tableWord(named);
      if (table) return table;
      // "4" may be function 4 or the 4xxxx table.
      throw invalidInput(`unknown table ${show(named)}. Use holding, input, coil or discrete`);
    }
    const byFunction = functions === undefined ? undefined : tableOfFunctions(functions);
    if (functions !== undefined && /^(fc|0x)?[\d\s,/;&+hx]+$/i.test(functions) && !byFunction) {
      throw invalidInput(`the function codes ${show(functions)} name no single table`);
    }
    const { headings, addresses } = this.columns;
    // "Type" beside "Data type" is often the table.
    const byWord = headings.map((heading, i) =>
      /^typ/.test(squash(heading)) ? tableWord(this.cells[i] ?? '') : undefined,
    );
    const byHeading = addresses.map(({ heading }) => tableWord(/holding|input/i.exec(heading)?.[0] ?? ''));
    return byFunction ?? byWord.find(Boolean) ?? byHeading.find(Boolean) ?? this.sectionTable;
  }

  /** Its fields as a point's definition takes them. `assume` hears what had to be assumed. */
  describe(table: Table, mark: DecimalMark, assume: (text: string) => void): Fields {
    const read = <T>(field: Field, parse: (cell: string) => T) => {
      const cell = this.get(field);
      return cell === undefined ? undefined : parse(cell);
    };
    const number = (field: Field) => read(field, (cell) => toDecimal(cell, field, mark));
    const stated = read('type', (cell) => (tableWord(cell) ? undefined : toType(cell)));
    if (!stated && !isBitTable(table)) {
      if (this.columns.fields.type !== undefined && this.get('type') === undefined)
        throw invalidInput('the type is missing');
      assume('The table gives no types, so registers are read as uint16.');
    }
    const { type, characters } = stated ?? { type: isBitTable(table) ? 'bool' : 'uint16' };
    const length = this.lengthInRegisters(number('length'));
    if (type !== 'string' && !isBitTable(table) && length !== undefined && length !== widthOf({ type })) {
      throw invalidInput(
        `a ${type} takes ${widthOf({ type })} registers, but the length says ${length}. Name the exact type`,
      );
    }
    const bracketed = /^\[[^\]]*\]$/.test(this.get('info') ?? '') ? this.get('info') : undefined;
    const { unit, scale: unitScale } = this.unitOf(this.get('unit') ?? bracketed);
    const scales = [
      read('scale', (cell) => toScale(cell, mark)),
      read('divisor', (cell) => 1 / toDecimal(cell, 'divisor', mark)),
      type.startsWith('float')
        ? undefined
        : read('decimals', (cell) => Number(`1e-${toDecimal(cell, 'decimals', mark)}`)),
      unitScale,
    ].filter((scale) => scale !== undefined && (scale !== 1 || this.columns.isExport));
    if (new Set(scales).size > 1) throw invalidInput(`it has two scales, ${scales.join(' and ')}`);
    if ((number('gain') ?? 1) !== 1) {
      throw invalidInput('some vendors multiply by "gain" and some divide. Rename that column to scale or to divisor');
    }
    return {
      type,
      unit,
      scale: scales[0],
      offset: number('offset'),
      writable: read('access', toWritable),
      min: number('min'),
      max: number('max'),
      byteOrder: read('byteOrder', toByteOrder),
      length: length ?? (characters && Math.ceil(characters / 2)),
      bit: number('bit'),
      labels: read('labels', toLabels),
      invalidValue: read('invalidValue', (cell) =>
        /^(0x[\da-f]+|-?\d+)$/i.test(cell) ? cell : number('invalidValue'),
      ),
    };
  }

  private unitOf(cell: string | undefined): { unit?: string; scale?: number } {
    return cell === undefined || this.columns.isExport ? { unit: cell } : toScaledUnit(cell);
  }

  private lengthInRegisters(length: number | undefined): number | undefined {
    const heading = this.columns.headings[this.columns.fields.length ?? -1] ?? '';
    if (length === undefined) return undefined;
    return /byte/i.test(heading) ? Math.ceil(length / 2) : /bit/i.test(heading) ? Math.ceil(length / 16) : length;
  }
}
