/** Chapter 2 of the manual: what each bit means. */
import { hexNumber, toDeviceText } from '../../core/bytes';
import { invalidInput } from '../../core/errors';
import { isFields, isList, show, toChoice, toFields, toInteger, toOnOff, toText, toWord } from '../../core/parse';
import type { Conversion, Value } from '../../core/points/point';

export type Condition = { code: number; text: string };
type Conditions = ReadonlyMap<number, readonly [code: number, text: string]>;

const ERROR_BITS: Conditions = new Map([
  [0, [1, 'mV input voltage too low']],
  [1, [2, 'mV input voltage too high']],
  [2, [3, 'Temperature too low']],
  [3, [4, 'Temperature too high']],
  [4, [5, 'Calibration error']],
  [5, [6, 'No sensor']],
  [6, [7, 'Check the sensor for broken glass']],
  [7, [8, 'Check time exceeded']],
  [8, [9, 'mA input above 20 mA']],
  [9, [10, 'mA input below 4 mA']],
  [10, [11, 'Limit error persists after the delay']],
  [11, [12, 'Sample water fault, such as no flow']],
  [12, [13, 'Controller paused']],
  [13, [14, 'Controller in pause/hold']],
  [14, [15, 'mA input supply overloaded']],
  [15, [16, 'mA input overloaded']],
  [16, [17, 'Level in tank 1 too low']],
  [17, [18, 'Level in tank 2 too low']],
  [18, [19, 'Level in tank 3 too low']],
  [19, [34, 'Incorrect correction variable']],
  [20, [88, 'Faulty connection to the extension module']],
  [31, [99, 'System error']],
]);

const WARNING_BITS: Conditions = new Map([
  [0, [1, 'Below the limit']],
  [1, [2, 'Above the limit']],
  [2, [3, 'Wash timer expired: maintenance needed']],
  [3, [4, 'Channel not yet calibrated']],
  [4, [71, 'Replace the battery']],
  [5, [72, 'Check the time']],
  [6, [73, 'Fan fault']],
]);

/** A set bit that the manual does not list is still reported, with this plus its number as its code. */
const UNLISTED_CODES_FROM = 1000;
const ALL_BITS = Array.from({ length: 32 }, (_, bit) => bit);

function conditions(table: Conditions): Conversion {
  const conditionAt = (bit: number): Condition => {
    const [code, text] = table.get(bit) ?? [UNLISTED_CODES_FROM + bit, `Unlisted bit ${bit}`];
    return { code, text };
  };
  return {
    decode: (raw) => (raw === 0 ? [] : ALL_BITS.filter((bit) => (raw >>> bit) & 1).map(conditionAt)),
    encode: (value, name) => {
      let raw = 0;
      for (const item of isList(value) ? value : [value]) {
        const code = toWord(isFields(item) ? item.code : item);
        const bit = ALL_BITS.find((each) => String(conditionAt(each).code) === code);
        if (bit === undefined) throw invalidInput(`${name} takes the manual's numbers, and ${show(item)} is none`);
        raw |= 1 << bit;
      }
      return { raw: raw >>> 0 };
    },
  };
}

export const ERRORS = conditions(ERROR_BITS);
export const WARNINGS = conditions(WARNING_BITS);

/** One bit, or several that hold the place of a word in a list. */
type Field = number | { shift: number; width: number; words: readonly string[] };

/** Writing some fields leaves the others as they are. */
function fields(layout: Record<string, Field>): Conversion {
  const entries = Object.entries(layout);
  return {
    decode: (raw) =>
      Object.fromEntries(
        entries.map(([name, field]): [string, Value] => {
          if (typeof field === 'number') return [name, ((raw >> field) & 1) === 1];
          const code = (raw >> field.shift) & ((1 << field.width) - 1);
          return [name, field.words[code] ?? code];
        }),
      ),
    encode: (value, pointName) => {
      const given = toFields(value, pointName, Object.keys(layout));
      let [raw, mask] = [0, 0];
      for (const [name, field] of entries.filter(([key]) => key in given)) {
        if (typeof field === 'number') {
          raw |= Number(toOnOff(given[name], name)) << field;
          mask |= 1 << field;
        } else {
          const { words, shift, width } = field;
          const isCode = /^\d+$/.test(toWord(given[name]));
          const word = isCode ? undefined : toChoice(given[name], name, words);
          raw |= (word ? words.indexOf(word) : toInteger(given[name], name, 0, words.length - 1)) << shift;
          mask |= ((1 << width) - 1) << shift;
        }
      }
      return { raw, mask };
    },
  };
}

const STATUS_FIELDS = {
  active: 0,
  localStop: 1,
  parameterSet2: 8,
  sdCardPresent: 9,
  sdCardLow: 10,
  sdCardFull: 11,
  warning: 12,
  error: 13,
  remoteParameters: 15,
};

const CONTROL_MODES = [
  'off',
  'manual',
  'p-increase',
  'p-decrease',
  'p-two-way',
  'p-two-way-dead-zone',
  'pid-increase',
  'pid-decrease',
  'pid-two-way',
  'pid-two-way-dead-zone',
];

const LIMIT_FIELDS = { limit1High: 0, limit2High: 1, limit1Enabled: 7, limit2Enabled: 8 };
const CONTROL_FIELDS = {
  ...LIMIT_FIELDS,
  controlMode: { shift: 3, width: 4, words: CONTROL_MODES },
  parameterSet2: 14,
  remoteParameters: 15,
};

export const STATUS = fields(STATUS_FIELDS);
export const RELAYS = fields({ xr1: 0, xr2: 1, xr3: 2 });
export const LIMIT_CONFIGURATION = fields(LIMIT_FIELDS);
export const CONTROL_CONFIGURATION = fields(CONTROL_FIELDS);

export const STOP: Conversion = {
  decode: (raw) => raw !== 0,
  encode: (value, name) => ({ raw: toOnOff(value, name) ? 0xffff : 0 }),
};

/** For numbers whose coding the manual does not state. */
export const hex = (digits: number): Conversion => ({
  decode: (raw) => hexNumber(raw, digits),
  encode: (value, name) => ({ raw: toInteger(value, name, 0, 16 ** digits - 1) }),
});

/** Assumed: each 32 bits of the identity code are four ASCII characters. */
export const FOUR_CHARACTERS: Conversion = {
  decode: (raw) => {
    const bytes = Buffer.from(raw.toString(16).padStart(8, '0'), 'hex');
    return bytes.includes(0) ? toDeviceText(bytes) : bytes.toString('latin1');
  },
  encode: (value, name) => ({ raw: Buffer.from(toText(value, name).padEnd(4, '\0'), 'latin1').readUInt32BE() }),
};
