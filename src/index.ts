export type { ErrorCode } from './core/errors';
export type { TraceFrame } from './core/bus/trace';
export { formatRegisterTable } from './core/points/export';
export {
  parseRegisterTable,
  type RegisterTable,
  type RegisterTableOptions,
} from './core/points/import/parse-register-table';
export type { ByteOrder, PointDefinition, PointType, Table, Value } from './core/points/point';
export type { Answer as CcittAnswer } from './devices/ccitt-link/commands';
export type { Condition as DacbCondition } from './devices/dialog-dacb/bit-fields';
export type { Relocation as ConfigureReply } from './devices/relocation';
export type { Finding as ScanFinding } from './devices/scan/scanner';
export type { BusStats, DeviceStats } from './devices/stats';
export type * from './node-red/messages';
