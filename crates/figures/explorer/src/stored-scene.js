// The chosen cases of an offline page. Nothing is interpolated: each part is of its own stored time.

import { isSameTime, nearestTime, unitsOf } from "./numbers.js";
import { rowOf } from "./stored-cases.js";

/** @import { Cases, StoredData } from "./stored-cases.js" */

/**
 * @param {StoredData} data
 * @param {Cases} cases
 * @param {SceneQuestion} question
 * @returns {Scene}
 */
export function storedScene(data, cases, { points, time, curve }) {
  const indices = points.map(cases.indexOf);
  const [first] = indices;
  return {
    cases: indices.map((index) => described(data, cases, index, curve)),
    moment: data.cases[first].hasFailed ? null : momentOf(data, cases, first, time),
    frameTimes: cases.frameTimesOf(first),
  };
}

/**
 * @param {Cases} cases
 * @param {number} index
 */
export function placed(cases, index) {
  const summary = rowOf(cases.summary, index);
  // The summary has no final values of a run that was cut short.
  summary.final_stage ||= cases.historyOf(index).stage?.at(-1) ?? NaN;
  return { identity: cases.texts[index], summary };
}

/**
 * @param {StoredData} data
 * @param {Cases} cases
 * @param {number} index
 * @param {Quantity} curve
 * @returns {SceneCase}
 */
function described(data, cases, index, curve) {
  const { hasFailed, isInvalid, hasEndedEarly, message } = data.cases[index];
  const text = data.texts[message];
  if (hasFailed)
    return { ...placed(cases, index), isInvalid, failure: text || "it has not been solved" };
  const cautions = text ? text.split("; ") : [];
  const ending = hasEndedEarly ? cautions.shift() : null;
  return {
    ...placed(cases, index),
    times: cases.timesOf(index),
    values: cases.historyOf(index)[curve.column],
    ending,
    cautions,
  };
}

/**
 * Its row that is nearest to `time`, with any profile that is nearest to that row. With no history, its final state.
 * @param {StoredData} data
 * @param {Cases} cases
 * @param {number} index
 * @param {number} time
 * @returns {Moment}
 */
function momentOf(data, cases, index, time) {
  const rows = cases.timesOf(index);
  const now = nearestTime(rows, time);
  const state = now ? rowOf(cases.historyOf(index), rows.indexOf(now)) : finalState(cases, index);
  const near = cases.frameTimesOf(index).filter((own) => nearestTime(rows, own) === now);
  const frameTime = nearestTime(near, time);
  return {
    state,
    frame: frameTime ? frameAt(data, cases, index, frameTime, state) : null,
    tip: null,
    causes: [],
  };
}

/**
 * @param {Cases} cases
 * @param {number} index
 */
function finalState(cases, index) {
  const finals = Object.entries(rowOf(cases.summary, index)).filter(([column]) =>
    column.startsWith("final_"),
  );
  return Object.fromEntries(
    finals.map(([column, value]) => [column.slice("final_".length), value]),
  );
}

/**
 * @param {StoredData} data
 * @param {Cases} cases
 * @param {number} index
 * @param {number} time
 * @param {Row} state which gives the sizes of the lag and the cohesive zone, if it is of the same time
 * @returns {Frame}
 */
function frameAt(data, cases, index, time, state) {
  const { clock, metres, pascals } = unitsOf(data.isPhysical);
  const profiles = cases.profilesOf(index);
  const times = profiles[clock];
  /** @param {string} name */
  const column = (name) =>
    Array.from(profiles[name].subarray(times.indexOf(time), times.lastIndexOf(time) + 1));
  const positions = column(`position${metres}`);
  const distances = column(`tip_distance${metres}`);
  const isOfState = isSameTime(state[clock], time);
  return {
    time,
    length: positions[0] + distances[0],
    lag: isOfState ? state[`lag${metres}`] : (distances[column("wet").indexOf(0)] ?? NaN),
    zone:
      (isOfState ? state[`cohesive_length${metres}`] : distances[column("cohesive").indexOf(1)]) ||
      null,
    hasRoughSizes: !isOfState,
    positions,
    distances,
    widths: column(`width${metres}`),
    pressures: column(`net_pressure${pascals}`),
  };
}
