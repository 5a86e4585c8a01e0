// The fracture at one time: the whole of it, and then its cohesive zone and its lag, each at its own scale.

import { axisAcross, axisUp, clipped, line, pathOf, text, widthOf } from "./chart.js";
import { INK, SOFT } from "./colours.js";
import { node } from "./nodes.js";
import { familiarUnit, unitsOf, withUnit } from "./numbers.js";
import { fitted, makeScale, ticks } from "./scale.js";

const FLUID = "#93c4e8";
const DRY = "#f7dc8f";
const ZONE = "#d55e00";
const PRESSURE = "#0072b2";
const DASHED = { "stroke-dasharray": "5 3", "stroke-width": 1.3 };
/** A close view reaches this many times the size of what it shows. */
const REACH = 2;

/**
 * @typedef {{ isPhysical: boolean, showsPressure: boolean, holeRadius: number }} Looks
 * @typedef {{ distance: number, value: number }} Sample
 */

/**
 * @param {Moment} moment
 * @param {Frame} frame
 * @param {Looks} looks
 * @param {Size} size
 * @returns {Child[]}
 */
export function fractureMarks(moment, frame, looks, { width, height }) {
  const split = 0.42 * (height - 18);
  /** @type {(index: number) => Box} */
  const closeBox = (index) => ({
    left: (index * width) / 2 + 58,
    right: ((index + 1) * width) / 2 - 12,
    top: split + 24,
    bottom: height - 54,
  });
  return [
    whole(frame, moment.state, looks, { left: 58, right: width - 12, top: 6, bottom: split - 36 }),
    close("Cohesive zone", frame.zone, frame, moment.tip, looks, closeBox(0)),
    close("Dry lag", frame.lag ?? NaN, frame, moment.tip, looks, closeBox(1)),
    legend(frame, Boolean(moment.tip), height - 4),
  ];
}

/**
 * The `samples` from one distance to another, with a point of the drawn line at each of those.
 * @param {Sample[]} samples from the inlet to the tip
 * @param {number} far
 * @param {number} near
 * @returns {Sample[]}
 */
export function stretch(samples, far, near) {
  /** @type {(distance: number) => Sample[]} */
  const cut = (distance) => {
    const index = samples.findIndex((sample) => sample.distance < distance);
    if (index < 1) return [];
    const [before, after] = [samples[index - 1], samples[index]];
    const share = (before.distance - distance) / (before.distance - after.distance);
    return [{ distance, value: before.value + share * (after.value - before.value) }];
  };
  if (far <= near) return [];
  return [
    ...cut(far),
    ...samples.filter(({ distance }) => near <= distance && distance <= far),
    ...cut(near),
  ];
}

/**
 * Half of the opening, which is zero at the tip; or the net pressure.
 * @param {Shape} shape
 * @param {Looks} looks
 * @returns {Sample[]}
 */
function samplesOf({ distances, widths, pressures }, { showsPressure }) {
  const samples = distances.map((distance, index) => ({
    distance,
    value: showsPressure ? pressures[index] : widths[index] / 2,
  }));
  return showsPressure ? samples : [...samples, { distance: 0, value: 0 }];
}

/**
 * @param {Frame} frame
 * @param {Row} state
 * @param {Looks} looks
 * @param {Box} box
 */
function whole(frame, state, looks, box) {
  const samples = samplesOf(frame, looks);
  if (looks.holeRadius === 0) samples.unshift({ distance: frame.length, value: samples[0].value });
  const lhfm = frame.hasRoughSizes ? NaN : frame.length / state.length_over_lhfm;
  const showsLhfm = Math.abs(Math.log(lhfm / frame.length)) < Math.log(3);
  const reach = 1.04 * Math.max(frame.length, showsLhfm ? lhfm : 0);
  const extent = { from: -reach, to: reach, isLog: false };
  const x = makeScale(extent, box.left, box.right);
  // The suction at the very tip would flatten the rest of the pressure, and has the close views.
  const fitting = looks.showsPressure
    ? samples.filter(({ distance }) => distance > 0.03 * frame.length)
    : samples;
  const { y, axis } = upward(fitting, looks, box);
  const unit = familiarUnit(unitsOf(looks.isPhysical).length, reach);
  const wings = [-1, 1].map((side) =>
    body(samples, frame, looks, (distance) => x.at(side * (frame.length - distance)), y),
  );
  const tips = [-lhfm, lhfm].map((end) =>
    line(
      [
        [x.at(end), box.top],
        [x.at(end), box.bottom],
      ],
      SOFT,
      { "stroke-dasharray": "2 3" },
    ),
  );
  const isLonger = lhfm < 0.8 * reach;
  return node(
    "g",
    { class: "whole" },
    clipped(box, wings),
    showsLhfm &&
      node(
        "g",
        {},
        tips,
        text(x.at(lhfm) + (isLonger ? 4 : -4), box.top + 8, "LHFM", {
          "text-anchor": isLonger ? "start" : "end",
          fill: SOFT,
          "font-size": 11,
        }),
      ),
    axis,
    axisAcross(
      box,
      x,
      ticks(extent, (box.right - box.left) / 65, unit),
      `distance from the inlet (${unit.unit})`,
    ),
  );
}

/**
 * @param {string} name
 * @param {number | null} size of what it shows
 * @param {Frame} frame
 * @param {Shape | null} tip
 * @param {Looks} looks
 * @param {Box} box
 */
function close(name, size, frame, tip, looks, box) {
  const lengthUnit = unitsOf(looks.isPhysical).length;
  const centre = (box.left + box.right) / 2 - 20;
  const amount = size
    ? `${frame.hasRoughSizes ? "about " : ""}${withUnit(size, lengthUnit, frame.hasRoughSizes ? 1 : 3)}`
    : size === 0 || size === null
      ? "none"
      : "too small to draw";
  const isNarrow = widthOf(`${name}: ${amount}`) > box.right - box.left + 70;
  const title = text(centre, box.top - 8, `${name}: ${amount}`, {
    "font-size": isNarrow && 10,
    class: "size",
    "font-weight": 600,
  });
  if (!size) return node("g", { class: "close" }, title);
  if (frame.distances.filter((distance) => distance < size).length < 2) {
    return node(
      "g",
      { class: "close" },
      title,
      text(centre, (box.top + box.bottom) / 2, "too small for the mesh to draw", { fill: SOFT }),
    );
  }
  const reach = Math.min(REACH * size, frame.distances[0]);
  const extent = { from: 0, to: reach, isLog: false };
  const x = makeScale(extent, box.right - 4, box.left);
  const samples = stretch(samplesOf(frame, looks), reach, 0);
  const { y, axis } = upward(samples, looks, box);
  const steady = tip ? stretch(samplesOf(tip, looks), reach, 0) : [];
  const sides = looks.showsPressure ? [1] : [1, -1];
  const unit = familiarUnit(lengthUnit, reach);
  return node(
    "g",
    { class: "close" },
    title,
    clipped(box, [
      body(samples, frame, looks, x.at, y),
      ...sides.map(
        (side) =>
          tip &&
          line(
            steady.map(({ distance, value }) => [x.at(distance), y.at(side * value)]),
            INK,
            { class: "steady", ...DASHED },
          ),
      ),
    ]),
    axis,
    axisAcross(
      box,
      x,
      ticks(extent, (box.right - box.left) / 65, unit),
      `from the tip (${unit.unit})`,
    ),
  );
}

/**
 * @param {Sample[]} samples
 * @param {Looks} looks
 * @param {Box} box
 */
function upward(samples, { isPhysical, showsPressure }, box) {
  const values = samples.flatMap(({ value }) => (showsPressure ? [value, 0] : [value, -value]));
  const extent = fitted(values, false);
  const y = makeScale(extent, box.bottom, box.top);
  const units = unitsOf(isPhysical);
  const unit = familiarUnit(
    showsPressure ? units.stress : units.width,
    Math.max(extent.to, -extent.from),
  );
  const words = `${showsPressure ? "pressure" : "walls"} (${unit.unit})`;
  const title = widthOf(words) > box.bottom - box.top + 24 ? unit.unit : words;
  return {
    y,
    axis: axisUp(box, y, ticks(extent, (box.bottom - box.top) / 26, unit), title, box.left - 48),
  };
}

/**
 * One wing: its walls and what is between them, or its pressure.
 * @param {Sample[]} samples
 * @param {Frame} frame
 * @param {Looks} looks
 * @param {(distance: number) => number} across
 * @param {Scale} y
 */
function body(samples, { lag, zone }, { showsPressure }, across, y) {
  /** @type {(part: Sample[], side: number) => number[][]} */
  const wall = (part, side) =>
    part.map(({ distance, value }) => [across(distance), y.at(side * value)]);
  /** @param {Sample[]} part */
  const area = (part) =>
    pathOf([
      ...wall(part, 1),
      ...wall(part, showsPressure ? 0 : -1).reverse(),
      ...wall(part.slice(0, 1), 1),
    ]);
  const cohesive = stretch(samples, zone ?? 0, 0);
  const walls = (showsPressure ? [1] : [1, -1]).flatMap((side) => [
    line(wall(samples, side), showsPressure ? PRESSURE : INK),
    line(wall(cohesive, side), ZONE, { class: "cohesive", "stroke-width": 2.6 }),
  ]);
  return node(
    "g",
    {},
    node("path", {
      class: "fluid",
      d: area(stretch(samples, Infinity, lag || 0)),
      fill: FLUID,
      stroke: FLUID,
      "stroke-width": 1,
    }),
    node("path", { class: "dry", d: area(stretch(samples, lag || 0, 0)), fill: DRY }),
    walls,
  );
}

/**
 * @param {Frame} frame
 * @param {boolean} hasTip
 * @param {number} baseline
 */
function legend(frame, hasTip, baseline) {
  const entries = [
    { words: "fluid", colour: FLUID, looks: { "stroke-width": 10 } },
    frame.lag > 0 && { words: "dry", colour: DRY, looks: { "stroke-width": 10 } },
    Boolean(frame.zone) && { words: "cohesive", colour: ZONE, looks: { "stroke-width": 2.6 } },
    hasTip && { words: "steady tip", colour: INK, looks: DASHED },
  ].filter((entry) => entry !== false);
  let left = 0;
  const marks = entries.flatMap(({ words, colour, looks }) => {
    const own = [
      line(
        [
          [left, baseline - 4],
          [left + 16, baseline - 4],
        ],
        colour,
        looks,
      ),
      text(left + 20, baseline, words, { "text-anchor": "start", fill: SOFT }),
    ];
    left += 28 + widthOf(words);
    return own;
  });
  return node("g", { class: "legend" }, marks);
}
