// One quantity against time, for each chosen case.

import { axisAcross, axisUp, clipped, line, text } from "./chart.js";
import { SOFT } from "./colours.js";
import { STAGES } from "./names.js";
import { node } from "./nodes.js";
import { familiarUnit, format, isSameTime, signedPercent, unitsOf, withUnit } from "./numbers.js";
import { fitted, makeScale, ticks } from "./scale.js";

/** The departure from LHFM that `t_lhfm` allows. */
const BAND = 0.05;

/** @param {Size} size */
export function historyBox({ width, height }) {
  return { left: 66, right: width - 12, top: 8, bottom: height - 36 };
}

/**
 * The stops of the time line: the rows of the first case, and then those of any case that runs on.
 * @param {Scene | undefined} scene
 */
export function stopsOf(scene) {
  /** @type {number[]} */
  const stops = [];
  for (const own of scene?.cases ?? []) {
    const last = stops.at(-1) ?? 0;
    stops.push(
      ...Array.from(own.times ?? []).filter((time) => time > last && !isSameTime(time, last)),
    );
  }
  return stops;
}

/**
 * Of the time line and the history alike.
 * @param {number[]} times
 * @param {boolean} isLinear
 * @returns {Extent}
 */
export function timeExtent(times, isLinear) {
  const to = times.at(-1) ?? 1;
  return isLinear || times.length < 2
    ? { from: 0, to, isLog: false }
    : { from: times[0], to, isLog: true };
}

/**
 * @param {Quantity} quantity
 * @param {number} value
 */
export function valueInWords({ column, neutral, unit }, value) {
  if (!Number.isFinite(value)) return "no value";
  if (["stage", "final_stage"].includes(column)) return `stage ${STAGES[value - 1].name}`;
  if (neutral === null) return withUnit(value, unit);
  return value - neutral > 9
    ? `×${format(value - neutral + 1, 3)}`
    : signedPercent(value - neutral);
}

/**
 * @param {SceneCase} own
 * @param {number} time
 * @returns {number} NaN if it has no row then
 */
export function valueAt({ times, values }, time) {
  return values?.[Array.from(times ?? []).findIndex((row) => isSameTime(row, time))] ?? NaN;
}

/**
 * @param {SceneQuestion} question
 * @param {Scene} scene
 * @param {boolean} isLinearTime
 * @param {Size} size
 * @returns {Child[]}
 */
export function historyMarks({ curve, colours, isPhysical }, scene, isLinearTime, size) {
  const box = historyBox(size);
  const curves = scene.cases.map(({ times, values }) =>
    Array.from(times ?? [], (time, row) => [time, values?.[row] ?? NaN]),
  );
  const values = curves.flat().map(([, value]) => value);
  if (!values.some(Number.isFinite))
    return [text(size.width / 2, size.height / 2, "It has no value at any time.", { fill: SOFT })];

  const span = timeExtent(stopsOf(scene), isLinearTime);
  const x = makeScale(span, box.left, box.right);
  const band = curve.neutral === null ? [] : [curve.neutral - BAND, curve.neutral + BAND];
  const now = scene.moment?.state[unitsOf(isPhysical).clock] ?? NaN;
  const from = curve.neutral === null ? 0 : startOfFit(scene, isPhysical, now);
  const fitting = curves.flat().flatMap(([time, value]) => (time >= from ? [value] : []));
  const extent = fitted([...fitting, ...band], !isLinearTime || curve.neutral !== null);
  const y = makeScale(extent, box.bottom, box.top);
  const unit = familiarUnit(curve.unit, Math.max(extent.to, -extent.from));
  const marks =
    curve.column === "stage"
      ? STAGES.map(({ name }, index) => ({ value: index + 1, label: name })).filter(
          ({ value }) => extent.from <= value && value <= extent.to,
        )
      : ticks(extent, (box.bottom - box.top) / 28, { size: unit.size, neutral: curve.neutral });

  const present = scene.cases.map((own, index) =>
    index === 0 ? (scene.moment?.state[curve.column] ?? NaN) : valueAt(own, now),
  );
  const lines = curves.map((points, index) => {
    const dot = [x.at(now), y.at(present[index])];
    return node(
      "g",
      {},
      line(
        points.map(([time, value]) => [x.at(time), y.at(value)]),
        colours[index],
        { class: "curve", "stroke-width": 2 },
      ),
      dot.every(Number.isFinite) &&
        node("circle", { cx: dot[0], cy: dot[1], r: 3.5, fill: colours[index] }),
    );
  });
  return [
    clipped(box, [
      band.length > 0 &&
        node(
          "g",
          {},
          node("rect", {
            x: box.left,
            width: box.right - box.left,
            y: y.at(band[1]),
            height: y.at(band[0]) - y.at(band[1]),
            fill: "#e8ebef",
          }),
          text(box.left + 4, y.at(curve.neutral ?? 0) + 4, "within 5%", {
            "text-anchor": "start",
            fill: SOFT,
            "font-size": 11,
          }),
        ),
      line(
        [
          [x.at(now), box.top],
          [x.at(now), box.bottom],
        ],
        SOFT,
      ),
      ...lines.reverse(),
    ]),
    axisAcross(
      box,
      x,
      ticks(span, (box.right - box.left) / 58),
      `time (${unitsOf(isPhysical).time})`,
    ),
    axisUp(box, y, marks, curve.neutral === null ? unit.unit : "from LHFM", 10),
  ];
}

/**
 * Long before a fracture nucleates, it is many times LHFM's size. That part of a ratio would flatten the rest, so the
 * axis leaves it out until the time is there.
 * @param {Scene} scene
 * @param {boolean} isPhysical
 * @param {number} now
 */
function startOfFit({ cases }, isPhysical, now) {
  const nucleation = cases[0].summary?.[`t_nucleation${unitsOf(isPhysical).seconds}`] || 0;
  return Math.min(nucleation / 100, 0.999 * now || 0);
}
