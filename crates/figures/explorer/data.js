// What the page was given, and the words for it. The page's scripts are joined in order, and share one scope.

/**
 * A `Point` is a case: its keys as typed or, in a stored sweep, its `id`. A `Cell` is a case on the map, and its
 * `box` is left, bottom, width and height as shares of the map. Columns have NaN for null.
 * @typedef {Record<string, string>} Point
 * @typedef {Record<string, ArrayLike<number>>} Columns
 * @typedef {{ name: string, column: string, symbol: string, unit: string, size: number, isNumber: boolean, choices: string[],
 *   help?: string, range?: number[], start?: string, typed?: boolean, values?: string }} Key
 * @typedef {{ id: string, column: string, name: string, description: string, size: number, ofTime: boolean }} Quantity
 * @typedef {{ value: number, note?: string, failure?: string }} Reading
 * @typedef {Reading & { point: Point, box: number[], at: number[] }} Cell
 * @typedef {{ name: string, summary: Columns, history: Columns, failure?: string, story?: string, moments: number[] }} Detail
 * @typedef {{ id: string, label: number, message: number, failed: boolean, history: number[], profiles: number[] }} StoredCase
 */

/**
 * Where cases come from: a stored sweep, or the solver.
 * @typedef {object} Source
 * @property {string} about
 * @property {number[]} times
 * @property {Partial<View>} start
 * @property {() => Scale[]} scales the map's axes, from 0 to 1
 * @property {(show: (cells: Cell[], isDone: boolean) => void, signal: AbortSignal) => Promise<void>} fill
 * @property {(point: Point, signal: AbortSignal) => Promise<Detail>} detail
 * @property {(point: Point, time: number, signal: AbortSignal) => Promise<Columns>} profile
 * @property {(point: Point) => string} describe
 * @property {(key: Key) => string[][]} options the value and the name of each choice
 */

/** @param {string} id */
function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return /** @type {HTMLInputElement} */ (found);
}

/**
 * @type {{ live?: boolean, physical: boolean, keys: Key[], times: number[], sweep: object | null,
 *   quantities: { column: string, unit: string, description: string, ofTime: boolean }[],
 *   cases: StoredCase[], texts: string[], axes: string[], thinned: string,
 *   summary: Record<string, string>, history: Record<string, string>, profiles: Record<string, string>,
 *   ramp: string[], series: string[], stages: string[] }}
 */
const given = JSON.parse(byId("data").textContent ?? "");

const TIME = given.physical ? { column: "time_s", unit: "s" } : { column: "time", unit: "t_cm" };
const STAGE_NAMES = ["stage I", "stage II", "stage III"];
/** @type {Record<string, string>} */
const PHRASES = {
  t_small_scale: "start of stage III", t_filled: "time of 99% filling", t_lhfm: "time of joining LHFM", inlet_pressure: "pressure in the well",
  km: "Km", stress_ratio: "σo/σc", alpha_e: "αe", alpha_c: "αc",
};

const keys = given.keys.map((key) => ({ ...key, symbol: key.symbol.replace(/[_{}]/g, "") || key.name.replaceAll("_", " ") }));

/** @type {Quantity[]} */
const quantities = given.quantities.flatMap(({ column, unit, description, ofTime }) => {
  const isSi = /^(m|s|Pa|J)/.test(unit);
  const isRepeated = ofTime && column !== "error_estimate" && given.quantities.some((other) => !other.ofTime && other.column === column);
  if (isRepeated || (ofTime && column.startsWith("time")) || (given.live && isSi && !given.physical)) return [];
  const stem = isSi ? column.replace(/(_(pa|m[23]?|sn?|j|sqrt))+$/, "") : column;
  const words = PHRASES[stem] ?? stem.replace(/^t_/, "time of ").replace(/lhfm|lefm/g, (model) => model.toUpperCase()).replaceAll("_", " ").replace("width", "opening");
  const shown = unit === "Pa" ? "MPa" : unit;
  const name = ["1", "none", ""].includes(unit) ? words : `${words} (${shown})`;
  return [{ id: ofTime ? column : `summary.${column}`, column, name, description, size: unit === "Pa" ? 1e6 : 1, ofTime }];
});

/** @param {string} id */
function quantityOf(id) {
  return quantities.find((quantity) => quantity.id === id) ?? quantities[0];
}

/** @param {string} name */
function keyOf(name) {
  return keys.find((key) => key.name === name) ?? keys[0];
}

/** @param {Key} key */
function nameOf({ symbol, unit }) {
  return unit ? `${symbol} (${unit})` : symbol;
}

/** @param {number} value */
function format(value, digits = 4) {
  if (Number.isNaN(value)) return "none";
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e4);
  return plain ? String(rounded) : rounded.toExponential().replace("+", "");
}

/**
 * @param {Quantity} quantity
 * @param {number} value
 */
function formatAs({ column, size }, value) {
  return (column.endsWith("stage") && STAGE_NAMES[value - 1]) || format(value / size);
}

/**
 * @param {Key} key
 * @param {string} text
 */
function describeKey({ name, symbol, unit, isNumber }, text) {
  if (name === "alpha_e") return `${Number(text) === 0 ? "smooth" : "rough"} (αe = ${text})`;
  return isNumber ? `${symbol} = ${text} ${Number.isNaN(Number(text)) ? "" : unit}`.trim() : `${symbol}: ${text}`;
}

/**
 * A long label loses its middle, so that the keys after it still show.
 * @param {string} name
 */
function shortened(name) {
  return name.length > 240 ? `${name.slice(0, 100)}…${name.slice(-140)}` : name;
}

/**
 * The index of the item of `values` that is nearest to `wanted`, by ratio.
 * @param {number[]} values
 * @param {number} wanted
 */
function nearest(values, wanted) {
  const gaps = values.map((value) => Math.abs(Math.log(value / wanted)));
  return gaps.reduce((best, gap, index) => (gap < gaps[best] ? index : best), 0);
}
