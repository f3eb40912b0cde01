import { type Fields, optional, toInteger } from '../core/parse';

export const HIGHEST_STANDARD_UNIT = 247;
export const HIGHEST_UNIT = 255;

export const unitName = (unitId: number) => (unitId === 0 ? 'broadcast' : `unit ${unitId}`);

export const unitAddress = (highest: number) => (settings: Fields) => {
  const unitId = optional(settings.unitId, (value) => toInteger(value, 'unitId', 1, highest)) ?? 1;
  return { unitId, name: unitName(unitId) };
};
