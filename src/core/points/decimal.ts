/** Exact decimal arithmetic, so that 231 × 0.1 is 23.1 and a 64-bit counter loses no digit. */

/** `digits` × 10^`exponent`. */
export interface Decimal {
  digits: bigint;
  exponent: number;
}

/** Takes a finite number, or text that matches DECIMAL. */
export function decimal(value: number | bigint | string): Decimal {
  const [mantissa = '', power = '0'] = String(value).toLowerCase().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

function aligned(a: Decimal, b: Decimal): [bigint, bigint, number] {
  const exponent = Math.min(a.exponent, b.exponent);
  return [a.digits * 10n ** BigInt(a.exponent - exponent), b.digits * 10n ** BigInt(b.exponent - exponent), exponent];
}

export function times(a: Decimal, b: Decimal): Decimal {
  return { digits: a.digits * b.digits, exponent: a.exponent + b.exponent };
}

export function plus(a: Decimal, b: Decimal): Decimal {
  const [x, y, exponent] = aligned(a, b);
  return { digits: x + y, exponent };
}

export function minus(a: Decimal, b: Decimal): Decimal {
  return plus(a, { digits: -b.digits, exponent: b.exponent });
}

const magnitude = (value: bigint) => (value < 0n ? -value : value);

/** The whole number nearest to a / b, and whether it misses by no more than the dust of float arithmetic. */
export function wholeQuotient(a: Decimal, b: Decimal): { nearest: bigint; isWhole: boolean } {
  const [x, y] = aligned(a, b);
  const size = (2n * magnitude(x) + magnitude(y)) / (2n * magnitude(y));
  const nearest = x < 0n !== y < 0n ? -size : size;
  return { nearest, isWhole: magnitude(x - nearest * y) * 1_000_000n <= magnitude(y) };
}

export function toFloat({ digits, exponent }: Decimal): number {
  return Number(`${digits}e${exponent}`);
}

/** A float's last two digits are what arithmetic leaves behind. */
export const withoutDust = (value: number) => Number(value.toPrecision(15));

/** A number where one holds every digit, and else text. */
export function toLossless(value: Decimal): number | string {
  const float = toFloat(value);
  if (Math.abs(float) <= Number.MAX_SAFE_INTEGER && minus(decimal(float), value).digits === 0n) return float;
  const { digits, exponent } = value;
  if (exponent >= 0) return String(digits * 10n ** BigInt(exponent));
  const text = String(magnitude(digits)).padStart(1 - exponent, '0');
  return `${digits < 0n ? '-' : ''}${text.slice(0, exponent)}.${text.slice(exponent)}`.replace(/\.?0*$/, '');
}

/** The shortest decimal that gives the same 32 bits: 7.2, and not 7.199999809. */
export function shortestFloat32(value: number): number {
  for (let precision = 1; precision < 9; precision++) {
    const candidate = Number(value.toPrecision(precision));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}
