// Each change of the view, as a function from the view before to the view after.

import { keyNamed, quantitiesOf } from "./names.js";
import { isSameTime, splitUnit } from "./numbers.js";
import { makeScale, textAt, zoomed } from "./scale.js";

const MOST_KEPT = 6;
const MOST_ZOOMS = 10;

/** The diagram's own keys. They always have a slider, with these words at its ends. */
export const MAIN_KEYS = new Map([
  ["km", { from: 0.1, to: 10, isLog: true, ends: ["viscous", "tough"] }],
  ["stress_ratio", { from: 0.01, to: 100, isLog: true, ends: ["lab", "deep field"] }],
  ["alpha_e", { from: 0, to: 3, isLog: false, ends: ["smooth", "rough"] }],
]);

/** A radial fracture's Km grows with time, and the solver is surveyed over this range of it. */
const RADIAL_KM = { from: 0.3, to: 5 };

/**
 * @param {Partial<View>} opening
 * @param {Source} source
 * @returns {View}
 */
export function opened(opening, source) {
  const blank = {
    point: {},
    isPhysical: false,
    time: 1,
    isLinearTime: false,
    quantity: "",
    curve: "",
    x: "",
    y: "",
  };
  const view = { ...blank, ranges: {}, zooms: [], kept: [], showsPressure: false, ...opening };
  return withAxis(withAxis(view, source, "x", view.x), source, "y", view.y);
}

/**
 * Why `source` cannot show a view that came from elsewhere, if it cannot.
 * @param {View} view
 * @param {Source} source
 */
export function objection(view, source) {
  const points = [view.point, ...view.kept.map((own) => own.point)];
  const ofPoints = points.map(source.objection).find(Boolean);
  const ids = quantitiesOf(source, view.isPhysical).map((quantity) => quantity.id);
  const names = source.keys(view.isPhysical).map((key) => key.name);
  const hasAxes = [view.x, view.y].every((name) => names.includes(name) && view.ranges[name]);
  if (ofPoints || (hasAxes && ids.includes(view.quantity) && ids.includes(view.curve)))
    return ofPoints;
  return "That view shows a quantity or a key that this page does not have.";
}

/**
 * The map's axes, as they are after each zoom.
 * @param {View} view
 * @param {Source} source
 * @returns {MapAxis[]}
 */
export function axesOf(view, source) {
  return [view.x, view.y].map((key, index) => {
    const [least, most] = keyNamed(source, view.isPhysical, key).limits ?? [0, Infinity];
    const own = view.ranges[key];
    const range = view.zooms.reduce(
      (before, { factor, about }) => zoomed(before, factor, about[index]),
      own,
    );
    return {
      ...range,
      key,
      from: Math.max(range.from, Math.min(least, own.from)),
      to: Math.min(range.to, Math.max(most, own.to)),
    };
  });
}

/**
 * Of an axis or a slider.
 * @param {View} view
 * @param {Source} source
 * @param {string} name
 * @returns {KeyRange}
 */
export function rangeOf(view, source, name) {
  const onAxis = axesOf(view, source).find((axis) => axis.key === name);
  return onAxis ?? view.ranges[name] ?? usualRange(view, source, name);
}

/**
 * How far along each axis the case is, in shares. NaN if it has no value there in the axis's unit.
 * @param {View} view
 * @param {Source} source
 * @returns {Pair}
 */
export function placeOf(view, source) {
  const texts = source.texts(view.point);
  const [across, up] = axesOf(view, source).map((axis) => {
    const { number, unit } = splitUnit(texts[axis.key] ?? "");
    return number && unit === axis.unit ? makeScale(axis).at(Number(number)) : NaN;
  });
  return [across, up];
}

/**
 * @param {View} view
 * @param {Source} source
 * @param {string} name
 * @param {string} text
 * @returns {View}
 */
export function withText(view, source, name, text) {
  const changed = { ...view, point: source.withText(view.point, name, text) };
  if (name !== "geometry") return reaching(changed, source, name);

  // The range of Km follows the geometry, unless the user or a sweep has chosen it.
  const usual = usualRange(view, source, "km");
  const { from, to } = rangeOf(view, source, "km");
  if (!view.ranges.km || view.zooms.length > 0 || from !== usual.from || to !== usual.to)
    return changed;
  const ranges = { ...view.ranges, km: usualRange(changed, source, "km") };
  return reaching({ ...changed, ranges }, source, "km");
}

/**
 * Goes to another case, and keeps what still makes sense of the view.
 * @param {View} view
 * @param {Source} source
 * @param {Partial<View>} opening of that case alone
 * @returns {View}
 */
export function visited(view, source, opening) {
  const { point = view.point, isPhysical = view.isPhysical } = opening;
  if (isPhysical !== view.isPhysical) return opened(opening, source);
  const texts = source.texts(point);
  if (opening.x && !(texts[view.x] && texts[view.y]))
    return { ...opened(opening, source), kept: view.kept };
  const { time = view.time, isLinearTime = view.isLinearTime } = isPhysical ? opening : view;
  return Object.keys(view.ranges).reduce((before, name) => reaching(before, source, name), {
    ...view,
    point,
    time,
    isLinearTime,
  });
}

/**
 * An axis that takes the key of the other swaps with it.
 * @param {View} view
 * @param {Source} source
 * @param {"x" | "y"} axis
 * @param {string} name
 * @returns {View}
 */
export function withAxis(view, source, axis, name) {
  const other = axis === "x" ? "y" : "x";
  const range = view.ranges[name] ?? usualRange(view, source, name);
  const middle = textAt(range, 0.5, 3);
  return {
    ...view,
    [other]: view[other] === name ? view[axis] : view[other],
    [axis]: name,
    point: source.texts(view.point)[name] ? view.point : withNewKey(view, source, name, middle),
    ranges: { ...view.ranges, [name]: range },
    zooms: [],
  };
}

/**
 * @param {View} view
 * @param {Source} source
 * @param {string} name of an axis
 * @param {"from" | "to"} end
 * @param {string} text
 * @returns {View}
 */
export function withEnd(view, source, name, end, text) {
  const settled = withoutZooms(view, source);
  const before = settled.ranges[name];
  const range = { ...before, [end]: text.trim() ? Number(text) : NaN };
  if (!(range[end] >= 0 && range.from < range.to && range.to < Infinity)) {
    throw new Error("An axis goes from one number to a larger one, with no unit, and not below 0.");
  }
  // A linear axis turns logarithmic only if it had to be linear to show its zero.
  const mayBeLog = before.isLog || (before.from === 0 && range.to >= 8 * range.from);
  range.isLog = mayBeLog && (range.from > 0 || range.linearBelow !== undefined);
  return { ...settled, ranges: { ...settled.ranges, [name]: range } };
}

/**
 * Narrows the axes by `factor` about the case. A zoom the other way undoes the last one, wherever the case now is.
 * @param {View} view
 * @param {Source} source
 * @param {number} factor
 * @returns {View}
 */
export function withZoom(view, source, factor) {
  if (view.zooms.at(-1)?.factor === 1 / factor) return { ...view, zooms: view.zooms.slice(0, -1) };
  if (view.zooms.length === MOST_ZOOMS) return view;
  const place = placeOf(view, source);
  const [across, up] = axesOf(view, source).map((axis, index) => {
    const isOnMap = Math.abs(place[index] - 0.5) <= 0.5 + 1e-6;
    return makeScale(axis).valueAt(isOnMap ? place[index] : 0.5);
  });
  return { ...view, zooms: [...view.zooms, { factor, about: [across, up] }] };
}

/**
 * The history follows the map, if that has a quantity with a history.
 * @param {View} view
 * @param {Quantity} quantity
 * @returns {View}
 */
export function withQuantity(view, quantity) {
  return { ...view, quantity: quantity.id, curve: quantity.isTimed ? quantity.id : view.curve };
}

/**
 * A kept case has its colour for as long as it is kept.
 * @param {View} view
 * @returns {View}
 */
export function withKept(view) {
  if (!mayKeep(view)) return view;
  let colour = 0;
  while (view.kept.some((own) => own.colour === colour)) colour++;
  return { ...view, kept: [...view.kept, { point: view.point, colour }] };
}

/** @param {View} view */
export function mayKeep({ point, kept }) {
  /** @param {Point} own */
  const written = (own) => JSON.stringify(Object.entries(own).sort());
  return kept.length < MOST_KEPT && kept.every((own) => written(own.point) !== written(point));
}

/**
 * @param {View} view
 * @param {number} colour
 * @returns {View}
 */
export function withoutKept(view, colour) {
  return { ...view, kept: view.kept.filter((own) => own.colour !== colour) };
}

/**
 * The stop of the time line that is `steps` after `time`, or before it; or else the last that there is that way.
 * @param {number[]} stops
 * @param {number} time
 * @param {number} steps
 */
export function stopAfter(stops, time, steps) {
  const beyond = stops.filter((stop) => !isSameTime(stop, time) && stop > time === steps > 0);
  if (steps < 0) beyond.reverse();
  return beyond[Math.abs(steps) - 1] ?? beyond.at(-1) ?? time;
}

/**
 * The case with a key that it did not have. Any key that this needs gets its example, unless its group has a value.
 * @param {View} view
 * @param {Source} source
 * @param {string} name
 * @param {string} text
 */
function withNewKey(view, source, name, text) {
  const point = source.withText(view.point, name, text);
  const { needs } = keyNamed(source, view.isPhysical, name);
  if (!needs) return point;
  const { group, example } = keyNamed(source, view.isPhysical, needs);
  const texts = source.texts(view.point);
  const hasAny = source.keys(view.isPhysical).some((key) => key.group === group && texts[key.name]);
  return hasAny ? point : source.withText(point, needs, example);
}

/**
 * Widens the range of a key to the case's value, or makes it anew if that is far off or in another unit.
 * @param {View} view
 * @param {Source} source
 * @param {string} name
 * @returns {View}
 */
function reaching(view, source, name) {
  const { number, unit } = splitUnit(source.texts(view.point)[name] ?? "");
  const value = number ? Number(number) : NaN;
  if (!(value > 0) || !(view.ranges[name] || MAIN_KEYS.has(name))) return view;
  const range = rangeOf(view, source, name);
  if (unit === range.unit && range.from <= value && value <= range.to) return view;

  const isNear = unit === range.unit && range.from / 10 <= value && value <= range.to * 10;
  const base = isNear || MAIN_KEYS.has(name) ? range : usualRange(view, source, name);
  const [least, most] = keyNamed(source, view.isPhysical, name).limits ?? [0, Infinity];
  const from = value < base.from ? Math.max(least, value / 2) : base.from;
  const to = value > base.to ? Math.min(most, value * 2) : base.to;
  const settled = [view.x, view.y].includes(name) ? withoutZooms(view, source) : view;
  return {
    ...settled,
    ranges: { ...settled.ranges, [name]: { from, to, isLog: base.isLog, unit: base.unit } },
  };
}

/**
 * The same axes, as ranges of their own.
 * @param {View} view
 * @param {Source} source
 * @returns {View}
 */
function withoutZooms(view, source) {
  const shown = axesOf(view, source).map(({ key, ...range }) => [key, range]);
  return { ...view, ranges: { ...view.ranges, ...Object.fromEntries(shown) }, zooms: [] };
}

/**
 * A decade to each side of the case's value, or of the key's example.
 * @param {View} view
 * @param {Source} source
 * @param {string} name
 * @returns {KeyRange}
 */
function usualRange(view, source, name) {
  const main = MAIN_KEYS.get(name);
  if (main) {
    const isRadialKm = name === "km" && source.texts(view.point).geometry === "radial";
    const { from, to } = isRadialKm ? RADIAL_KM : main;
    return { from, to, isLog: main.isLog, unit: "" };
  }
  const key = keyNamed(source, view.isPhysical, name);
  const [least, most] = key.limits ?? [0, Infinity];
  if (most < 100 * least || (least === 0 && most < Infinity))
    return { from: least, to: most, isLog: false, unit: "" };
  const own = splitUnit(source.texts(view.point)[name] ?? "");
  const { number, unit } = Number(own.number) > 0 ? own : splitUnit(key.example);
  const [from, to] = [0.1, 10].map((factor) => Number((factor * Number(number)).toPrecision(6)));
  return { from: Math.max(least, from), to: Math.min(most, to), isLog: true, unit };
}
