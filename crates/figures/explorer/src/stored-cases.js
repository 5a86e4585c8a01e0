// The tables in an offline page, read case by case. A case is known by its index.

import { format, unitsOf, unpack } from "./numbers.js";

/**
 * @typedef {{ name: string, words: string, symbol: string, size: number, isTyped: boolean, values: string, names?: string[], range?: KeyRange }} StoredKey
 * @typedef {{ id: string, label: number, message: number, hasFailed: boolean, isInvalid: boolean, hasEndedEarly: boolean, history: Pair, profiles: Pair }} StoredCase
 * @typedef {{ quantity: string, time: number | null, isOfARefinement: boolean, cases: number[], ranges: KeyRange[], sheet: PackedSheet }} TracedMap
 * @typedef {object} StoredData
 * @property {boolean} isPhysical
 * @property {Palette} palette
 * @property {Quantity[]} quantities
 * @property {StoredKey[]} keys
 * @property {string[]} axes the keys of the traced maps
 * @property {StoredCase[]} cases
 * @property {string[]} texts
 * @property {Record<string, string>} summary
 * @property {Record<string, string>} history
 * @property {Record<string, string>} profiles
 * @property {number[]} times those that most cases have
 * @property {Record<string, (Colours | null)[]>} colours of each quantity, at each of those times
 * @property {TracedMap[]} maps
 * @property {string} thinned
 * @property {object | null} sweep
 * @typedef {ReturnType<typeof readCases>} Cases
 */

/** @param {StoredData} data */
export function readCases(data) {
  const [summary, history, profiles] = [data.summary, data.history, data.profiles].map(unpackTable);
  const numbers = Object.fromEntries(data.keys.map((key) => [key.name, unpack(key.values)]));
  const clock = unitsOf(data.isPhysical).clock;
  const indices = new Map(data.cases.map(({ id }, index) => [id, index]));

  /** @type {Texts[]} */
  const texts = data.cases.map((_, index) => {
    const entries = data.keys.map(({ name, names, range }) => {
      const number = numbers[name][index];
      if (names) return [name, names[number]];
      return [name, Number.isFinite(number) ? `${format(number, 6)} ${range?.unit}`.trim() : ""];
    });
    return Object.fromEntries(entries);
  });

  return {
    all: [...data.cases.keys()],
    /** Of each key, in the unit that it is shown in; and as text, which is empty for a null. */
    numbers,
    texts,
    summary,
    history,
    /** @param {Point} point */
    indexOf: (point) => indices.get(point.case) ?? -1,
    /** @type {(index: number) => Point} */
    point: (index) => ({ case: data.cases[index].id }),
    /** @param {number} index */
    label: (index) => data.texts[data.cases[index].label],
    /** @param {number} index */
    historyOf: (index) => part(history, data.cases[index].history),
    /** @param {number} index */
    profilesOf: (index) => part(profiles, data.cases[index].profiles),
    /** @param {number} index */
    timesOf: (index) => Array.from(history[clock]?.subarray(...data.cases[index].history) ?? []),
    /** @param {number} index */
    frameTimesOf: (index) => [...new Set(profiles[clock].subarray(...data.cases[index].profiles))],
  };
}

/**
 * @param {Record<string, ArrayLike<number>>} table
 * @param {number} row
 * @returns {Row}
 */
export function rowOf(table, row) {
  return Object.fromEntries(Object.entries(table).map(([column, values]) => [column, values[row]]));
}

/** @param {Record<string, string>} packed */
function unpackTable(packed) {
  return Object.fromEntries(Object.entries(packed).map(([column, text]) => [column, unpack(text)]));
}

/**
 * @param {Record<string, Float32Array>} table
 * @param {Pair} rows the first, and the one after the last
 */
function part(table, [start, end]) {
  return Object.fromEntries(
    Object.entries(table).map(([column, values]) => [column, values.subarray(start, end)]),
  );
}
