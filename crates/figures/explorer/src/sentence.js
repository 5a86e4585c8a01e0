// The answer in words: where the fracture stands against LHFM, and why.

import { STAGES } from "./names.js";
import { node } from "./nodes.js";
import {
  format,
  isSameTime,
  percent,
  signedPercent,
  timeInWords,
  unitsOf,
  withUnit,
} from "./numbers.js";

/** A smaller departure is within a few times the solver's tolerance. */
const LEAST_DEPARTURE = 0.005;

/**
 * @param {Moment} moment
 * @param {Row} summary
 * @param {boolean} isPhysical
 * @param {boolean} isRadial
 * @returns {Child[]}
 */
export function sentence({ state, tip }, summary, isPhysical, isRadial) {
  const stage = STAGES[state.stage - 1];
  const when = `At ${timeInWords(state[unitsOf(isPhysical).clock], isPhysical)},${stage ? ` in stage ${stage.name},` : ""} `;
  const length = departure(state.length_over_lhfm, "shorter", "longer");
  const pressure = departure(state.inlet_net_pressure_over_lhfm, "lower", "higher");

  /** @type {Child[]} */
  const parts = [when];
  const hasValues = isPhysical || !length;
  if (hasValues) parts.push(...values(state, isPhysical, isRadial));
  if (length) {
    parts.push(
      hasValues ? " It is " : "the fracture is ",
      strong(length.words),
      length.isSmall ? " of the length that LHFM predicts" : " than LHFM predicts",
    );
    if (pressure && !pressure.isSmall) {
      parts.push(", with a net pressure ", strong(pressure.words));
    }
    parts.push(".");
  }
  if (tip?.toughness) {
    const toughness = isPhysical
      ? `${format(1e-6 * tip.toughness * summary.toughness_pa_sqrt_m, 3)} MPa√m`
      : `${format(tip.toughness, 3)} K_Ic`;
    parts.push(
      " Its tip acts like a sharp one of toughness ",
      strong(toughness),
      tip.caution ? ` (but ${tip.caution}).` : ".",
    );
  }
  return parts;
}

/**
 * Each feature of the model is credited with the change in length that it alone adds.
 * @param {Cause[]} causes
 */
export function causesInWords(causes) {
  if (causes.every(({ change }) => Math.abs(change) < 0.1 * LEAST_DEPARTURE)) return "";
  const parts = causes.map(
    ({ features, change }) => `${signedPercent(change)} from ${listed(features)}`,
  );
  return `Of the change in length: ${parts.join("; ")}.`;
}

/**
 * Its breakdown; and its end, if the moment is that.
 * @param {Moment} moment
 * @param {SceneCase} own
 * @param {boolean} isPhysical
 */
export function eventsInWords({ state }, { summary = {}, ending }, isPhysical) {
  const { clock, seconds, pascals, stress } = unitsOf(isPhysical);
  const parts = [];
  const breakdown = summary[`t_breakdown${seconds}`];
  if (breakdown > 0) {
    const inWell = summary.breakdown_pressure_pa;
    const pressure =
      inWell > 0
        ? `${withUnit(inWell, "Pa")} in the well`
        : `a net pressure of ${withUnit(summary[`breakdown_net_pressure${pascals}`], stress)}`;
    parts.push(`Breakdown at ${timeInWords(breakdown, isPhysical)}, at ${pressure}.`);
  }
  if (ending && isSameTime(state[clock], summary[`final_time${seconds}`])) {
    parts.push(`The run ends here: ${ending.replace(/\.$/, "")}.`);
  }
  return parts.join(" ");
}

/**
 * @param {Row} state
 * @param {boolean} isPhysical
 * @param {boolean} isRadial
 * @returns {Child[]}
 */
function values(state, isPhysical, isRadial) {
  const units = unitsOf(isPhysical);
  /** @type {(value: number, unit: string) => Child} */
  const shown = (value, unit) =>
    Number.isFinite(value) ? strong(withUnit(value, unit)) : "not resolved";
  return [
    `the fracture's ${isRadial ? "radius" : "half-length"} is `,
    shown(state[`length${units.metres}`], units.length),
    ", and its net pressure ",
    shown(state[`inlet_net_pressure${units.pascals}`], units.stress),
    ".",
  ];
}

/**
 * @param {number} ratio to LHFM's value
 * @param {string} less
 * @param {string} more
 */
function departure(ratio, less, more) {
  if (!Number.isFinite(ratio)) return undefined;
  if (0 < ratio && ratio < 0.01) return { isSmall: false, words: `over 99% ${less}` };
  const isSmall = Math.abs(ratio - 1) < LEAST_DEPARTURE;
  return {
    isSmall,
    words: isSmall
      ? `within ${percent(LEAST_DEPARTURE)}`
      : `${percent(ratio - 1)} ${ratio < 1 ? less : more}`,
  };
}

/** @param {string} text */
function strong(text) {
  return node("strong", {}, text);
}

/** @param {string[]} names */
function listed(names) {
  const last = `the ${names.at(-1)}`;
  return names.length > 1
    ? `the ${names.slice(0, -1).join(", ")} and ${names.at(-1)} together`
    : last;
}
