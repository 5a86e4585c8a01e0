// Where a value lies along an axis, and where the axis has its ticks.

import { format } from "./numbers.js";

/**
 * From an `extent` of values to one of pixels, or by default of shares.
 * @param {Extent} extent
 */
export function makeScale({ from, to, isLog, linearBelow }, start = 0, end = 1) {
  /** @param {number} value */
  function measure(value) {
    if (linearBelow && value < linearBelow)
      return Math.log10(linearBelow) - 1 + value / linearBelow;
    return isLog ? Math.log10(value) : value;
  }
  const low = measure(from);
  const high = measure(to);
  return {
    /** @param {number} value */
    at: (value) => start + ((end - start) * (measure(value) - low)) / (high - low),
    /** @param {number} place */
    valueAt(place) {
      const own = low + ((high - low) * (place - start)) / (end - start);
      if (linearBelow && own < Math.log10(linearBelow))
        return linearBelow * (own - Math.log10(linearBelow) + 1);
      return isLog ? 10 ** own : own;
    },
  };
}

/**
 * An extent over `values`, with a little room at each end. As in `plot`, it is logarithmic if they are positive
 * and span a factor of 20.
 * @param {number[]} values
 * @returns {Extent}
 */
export function fitted(values, mayBeLog = true) {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return { from: 0, to: 1, isLog: false };
  const from = finite.reduce((a, b) => Math.min(a, b));
  const to = finite.reduce((a, b) => Math.max(a, b));
  if (to - from <= 1e-3 * Math.abs(to)) {
    const room = 0.02 * Math.abs(to) || 1;
    return { from: from - room, to: to + room, isLog: false };
  }
  const isLog = mayBeLog && from > 0 && to > 20 * from;
  const scale = makeScale({ from, to, isLog });
  return { from: scale.valueAt(-0.05), to: scale.valueAt(1.05), isLog };
}

/**
 * `extent`, made `factor` times narrower about a value that stays where it is.
 * @template {Extent} Own
 * @param {Own} extent
 * @param {number} factor
 * @param {number} about
 * @returns {Own}
 */
export function zoomed(extent, factor, about) {
  const scale = makeScale(extent);
  const centre = scale.at(about);
  const [from, to] = [0, 1].map((end) =>
    Number(scale.valueAt(centre + (end - centre) / factor).toPrecision(7)),
  );
  return { ...extent, from, to };
}

/**
 * How many digits tell its values apart: more, the narrower it is.
 * @param {Extent} extent
 */
export function digitsOf({ from, to }) {
  return 3 + Math.max(0, Math.round(Math.log10(to / (to - from))));
}

/**
 * The value at a `share` of `range`, as it would be typed.
 * @param {KeyRange} range
 * @param {number} share
 */
export function textAt(range, share, digits = digitsOf(range)) {
  return `${format(makeScale(range).valueAt(share), digits)} ${range.unit}`.trim();
}

/**
 * No more than about `count`. With a `neutral` value, they count in percent from that.
 * @param {Extent} extent
 * @param {number} count
 * @param {{ size?: number, neutral?: number | null }} [unit]
 * @returns {Tick[]}
 */
export function ticks(extent, count, { size = 1, neutral = null } = {}) {
  const from = extent.from / size;
  const to = extent.to / size;
  const least = Math.max(from, (extent.linearBelow ?? 0) / size);
  const isInDecades = extent.isLog && to > 4 * least;
  const origin = extent.isLog ? 0 : (neutral ?? 0);
  const values = isInDecades
    ? [0, ...decades(least, to, count)]
    : evenSteps(from, to, count, origin);
  const scale = makeScale(extent);
  const shown = values.filter((value) => Math.abs(scale.at(value * size) - 0.5) <= 0.5 + 1e-6);
  if (shown.length < 2 && count < 20) return ticks(extent, 1.5 * count + 1, { size, neutral });
  const isInPowers = isInDecades && neutral === null && (least < 1e-3 || to >= 1e4);
  return shown.map((value) => ({
    value: value * size,
    label: isInPowers ? power(value) : tickLabel(value, extent.isLog, neutral),
  }));
}

/**
 * @param {number} value
 * @param {boolean} isLog
 * @param {number | null} neutral
 */
export function tickLabel(value, isLog, neutral) {
  const isWhole = Math.abs(value) >= 1e4 && Math.abs(value) < 1e6 && !isLog;
  if (neutral === null) return (isWhole ? value.toFixed(0) : format(value, 7)).replace(/^-/, "−");
  if (isLog) return `×${format(value)}`;
  const change = Number((100 * (value - neutral)).toFixed(6));
  if (change === 0) return "0";
  return `${change < 0 ? "−" : "+"}${format(Math.abs(change), 6)}%`;
}

/**
 * @param {number} from
 * @param {number} to
 * @param {number} count
 * @param {number} origin
 */
function evenSteps(from, to, count, origin) {
  const rough = (to - from) / Math.max(2.5, count);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((digit) => digit * unit >= 0.999 * rough) ?? 10);
  const first = Math.floor((from - origin) / step);
  return Array.from(
    { length: Math.ceil(count) + 4 },
    (_, index) => origin + (first + index) * step,
  );
}

/**
 * @param {number} from
 * @param {number} to
 * @param {number} count
 */
function decades(from, to, count) {
  const span = Math.log10(to / from);
  const every = Math.ceil(span / Math.max(2, count));
  const digits = 3 * span <= count || span < 1.5 ? [1, 2, 5] : [1];
  const values = [];
  for (
    let exponent = every * Math.floor(Math.log10(from) / every);
    exponent <= Math.log10(to) + 1e-9;
    exponent += every
  ) {
    values.push(...digits.map((digit) => Number(`${digit}e${exponent}`)));
  }
  return values.filter((value) => value >= 0.999999 * from);
}

/** @param {number} value as in `2×10⁻³` */
function power(value) {
  if (value === 0) return "0";
  const [digit, exponent] = value.toExponential(0).split("e");
  const raised = [...String(Number(exponent))].map((letter) =>
    letter === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(letter)],
  );
  return `${digit === "1" ? "" : `${digit}×`}10${raised.join("")}`;
}
