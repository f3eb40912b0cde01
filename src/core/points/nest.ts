import type { Value } from './point';

type Branch = Record<string, Value>;

/** A copy that the receiver may change freely. */
export function copyOf(value: Value): Value {
  return typeof value === 'object' && value !== null ? structuredClone(value) : value;
}

/** Builds an object from names in which a dot nests: `channel1.value` becomes `{channel1: {value}}`. */
export function nest(entries: Iterable<readonly [name: string, value: Value]>): Branch {
  const root: Branch = {};
  for (const [name, value] of entries) {
    let branch = root;
    let from = 0;
    for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', from)) {
      const key = name.slice(from, dot);
      // An inherited property, such as `constructor`, must never be walked into.
      if (!Object.hasOwn(branch, key)) branch[key] = {};
      branch = branch[key] as Branch;
      from = dot + 1;
    }
    branch[name.slice(from)] = copyOf(value);
  }
  return root;
}
