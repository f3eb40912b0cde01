export type ErrorCode =
  | 'INVALID_INPUT'
  | 'INVALID_CONFIG'
  | 'DISCONNECTED'
  | 'QUEUE_FULL'
  | 'CLOSED'
  | 'TIMEOUT'
  | 'BAD_FRAME'
  | 'UNCONFIRMED'
  | 'EXCEPTION'
  | 'REJECTED';

/** So that no name or payload can forge a line of the log. */
export function singleLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ');
}

export class Rs485Error extends Error {
  constructor(
    readonly code: ErrorCode,
    readonly detail: string,
    /** The Modbus exception number, when the device sent one. */
    readonly exceptionCode?: number,
  ) {
    // Catch nodes copy `code` only from Node-RED 4.1, so the text carries it too.
    super(singleLine(`${code}: ${detail}`));
  }

  /** The same error, with its text naming what it is about. */
  about(subject: string): Rs485Error {
    return new Rs485Error(this.code, `${subject}: ${this.detail}`, this.exceptionCode);
  }
}

export const invalidInput = (detail: string) => new Rs485Error('INVALID_INPUT', detail);
export const invalidConfig = (detail: string) => new Rs485Error('INVALID_CONFIG', detail);

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is Rs485Error {
  return error instanceof Rs485Error && codes.includes(error.code);
}

export function causeOf(error: unknown): string {
  if (error instanceof Rs485Error) return error.detail;
  return error instanceof Error ? error.message : String(error);
}

export function toRs485Error(error: unknown, fallback: ErrorCode): Rs485Error {
  return error instanceof Rs485Error ? error : new Rs485Error(fallback, causeOf(error));
}

/** Runs a parser over settings, where a bad value is the configuration's fault and not a message's. */
export function asConfig<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw invalidConfig(causeOf(error));
  }
}
