// Where an offline page starts.

import { cheapest } from "./lists.js";
import { nearestTime } from "./numbers.js";
import { membersOf, placer } from "./stored-map.js";
import { MAIN_KEYS } from "./view.js";

/** @import { Cases, StoredData } from "./stored-cases.js" */

/** In t_cm. Most of the diagram is then in stage III, and much of it is still far from LHFM. */
const USUAL_TIME = 1e4;
/** Slices are looked for from about this many cases. */
const TRIALS = 50;

/**
 * On the map of the sweep's refinement if it has one, and in the middle of a slice.
 * @param {StoredData} data
 * @param {Cases} cases
 * @param {Source["slice"]} slice
 * @returns {Partial<View>}
 */
export function opening(data, cases, slice) {
  const ranges = Object.fromEntries(
    data.keys.flatMap(({ name, range }) => (range ? [[name, range]] : [])),
  );
  const varied = Object.keys(ranges).filter((name) =>
    cases.texts.some((texts) => texts[name] !== cases.texts[0][name]),
  );
  const groups = [...MAIN_KEYS.keys()].filter((name) => cases.numbers[name].some(Number.isFinite));
  const [x, y] = new Set([...data.axes, ...varied, ...groups, ...MAIN_KEYS.keys()]);

  const [firstMap] = data.maps;
  const refined = data.maps.findLast(
    (map) =>
      map.isOfARefinement && map.quantity === firstMap.quantity && map.time === firstMap.time,
  );
  const members = refined?.cases ?? fullSlice(cases, (index) => slice(cases.point(index), [x, y]));
  const placeOf = placer(
    cases,
    [x, y].map((key) => ({ ...ranges[key], key })),
  );
  /** @param {number} index */
  const cost = (index) =>
    Number(data.cases[index].hasFailed) + Math.hypot(...placeOf(index).map((share) => share - 0.5));
  const first = cheapest(members, cost) ?? members[0];

  const ids = data.quantities.map((quantity) => quantity.id);
  const timed = data.quantities.filter((quantity) => quantity.isTimed).map(({ id }) => id);
  const hasBreakdown = data.isPhysical && cases.summary.t_breakdown_s?.[first] > 0;
  const lengths = data.isPhysical ? ["length_m"] : ["length_over_lhfm", "length"];
  const quantities = [
    refined?.quantity,
    hasBreakdown && "summary.breakdown_net_pressure_pa",
    ...(data.times.length > 0 ? lengths : []),
    ...lengths.map((length) => `summary.final_${length}`),
  ];
  const curves = [refined?.quantity, hasBreakdown && "inlet_net_pressure_pa", ...lengths];
  return {
    point: cases.point(first),
    isPhysical: data.isPhysical,
    x,
    y,
    ranges,
    time: refined?.time ?? usualTime(data, cases, first),
    isLinearTime: hasBreakdown,
    quantity: quantities.find((id) => id && ids.includes(id)) || ids[0],
    curve: curves.find((id) => id && timed.includes(id)) || timed[0] || ids[0],
  };
}

/**
 * The row that is nearest to the case's last profile; or else the end of a test, or well into stage III.
 * @param {StoredData} data
 * @param {Cases} cases
 * @param {number} index
 */
export function usualTime(data, cases, index) {
  const rows = cases.timesOf(index);
  const wanted = cases.frameTimesOf(index).at(-1) ?? (data.isPhysical ? rows.at(-1) : USUAL_TIME);
  return nearestTime(rows, wanted ?? NaN) ?? wanted ?? 1;
}

/**
 * The cases of the last slice that is over half as full as any. Of smooth and rough, that is the rough one.
 * @param {Cases} cases
 * @param {(index: number) => Texts} sliceOf
 */
function fullSlice(cases, sliceOf) {
  const trials = cases.all.filter((index) => index % Math.ceil(cases.all.length / TRIALS) === 0);
  const slices = trials.map((index) => membersOf(cases, sliceOf(index)));
  const most = Math.max(...slices.map((members) => members.length));
  const full = slices.filter((members) => 2 * members.length > most);
  return cheapest(full, (members) => -members[0]) ?? cases.all;
}
