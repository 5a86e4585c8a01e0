// Numbers, with their units, to text and back.

import { cheapest } from "./lists.js";

/**
 * @param {number} value
 * @returns {string} with an exponent where that is shorter, and as a sweep file takes it
 */
export function format(value, digits = 4) {
  if (!Number.isFinite(value)) return "none";
  const rounded = Number(value.toPrecision(digits));
  const plain = String(rounded);
  const withExponent = rounded.toExponential().replace("+", "");
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-3 && (size < 1e4 || plain.length <= withExponent.length))
    ? plain
    : withExponent;
}

/**
 * @param {number} share
 * @returns {string} its size in percent: whole from 10%, and else to a tenth
 */
export function percent(share) {
  const size = Math.abs(100 * share);
  return `${size >= 9.95 ? format(Math.round(size), 6) : size.toFixed(1)}%`;
}

/** @param {number} share */
export function signedPercent(share) {
  const size = percent(share);
  if (size === "0.0%") return size;
  return `${share < 0 ? "−" : "+"}${size}`;
}

/**
 * The unit in which to show a `typical` value of a column in `unit`.
 * @param {string} unit
 * @param {number} typical
 * @returns {{ size: number, unit: string }}
 */
export function familiarUnit(unit, typical) {
  const size = Math.abs(typical);
  if (unit === "Pa" && size >= 1e4) return { size: 1e6, unit: "MPa" };
  if (unit === "m" && size > 0 && size < 3e-4) return { size: 1e-6, unit: "µm" };
  if (unit === "m" && size > 0 && size < 0.5) return { size: 1e-3, unit: "mm" };
  return { size: 1, unit };
}

/**
 * @param {number} value
 * @param {string} unit of its column
 */
export function withUnit(value, unit, digits = 4) {
  const shown = familiarUnit(unit, value);
  return `${format(value / shown.size, digits)} ${shown.unit}`.trim();
}

/**
 * The units of a case's values, the column of its time, and the endings of its other columns.
 * @param {boolean} isPhysical
 */
export function unitsOf(isPhysical) {
  return isPhysical
    ? {
        time: "s",
        clock: "time_s",
        length: "m",
        width: "m",
        stress: "Pa",
        seconds: "_s",
        metres: "_m",
        pascals: "_pa",
      }
    : {
        time: "t_cm",
        clock: "time",
        length: "L_coh",
        width: "w_c",
        stress: "σc",
        seconds: "",
        metres: "",
        pascals: "",
      };
}

/**
 * @param {number} time
 * @param {boolean} isPhysical
 */
export function timeInWords(time, isPhysical) {
  return `${format(time, 5)} ${unitsOf(isPhysical).time}`;
}

/**
 * @param {string} text such as `30 GPa`
 * @returns {{ number: string, unit: string }} with all of it as the number, if it is not of that form
 */
export function splitUnit(text) {
  const found = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\p{L}.*)?$/iu.exec(text);
  return found ? { number: found[1], unit: found[2] ?? "" } : { number: text, unit: "" };
}

/**
 * @param {string} text a number, with a unit of time if the case has units
 * @param {boolean} isPhysical
 */
export function parseTime(text, isPhysical) {
  const sizes = new Map(
    Object.entries(isPhysical ? { ms: 1e-3, s: 1, min: 60, h: 3600, d: 86400 } : { t_cm: 1 }),
  );
  const { number, unit } = splitUnit(text.trim());
  const time = Number(number) * (unit ? (sizes.get(unit) ?? NaN) : 1);
  if (time >= 1e-30 && time <= 1e30) return time;
  throw new Error(
    `"${text}" is not a time: give a positive number, in ${[...sizes.keys()].join(", ")}.`,
  );
}

/**
 * Whether two times are one, but for the single precision of stored values.
 * @param {number} one
 * @param {number} other
 */
export function isSameTime(one, other) {
  return Math.abs(one / other - 1) < 1e-6;
}

/**
 * @param {number[]} times
 * @param {number} wanted
 */
export function nearestTime(times, wanted) {
  return cheapest(times, (time) => Math.abs(Math.log(time / wanted)));
}

/** @param {string} text base64 of 32-bit floats */
export function unpack(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return new Float32Array(bytes.buffer);
}
