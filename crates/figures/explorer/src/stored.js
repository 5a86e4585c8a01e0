// Cases from the data in an offline page. A point is the id of one of them.

import { cheapest, grouped } from "./lists.js";
import { readCases } from "./stored-cases.js";
import { membersOf, placer, storedMap } from "./stored-map.js";
import { opening, usualTime } from "./stored-opening.js";
import { placed, storedScene } from "./stored-scene.js";
import { MAIN_KEYS } from "./view.js";

/** @import { Cases, StoredData, StoredKey } from "./stored-cases.js" */

/** With fewer cases than this in a slice, the map takes those that differ in other keys too. */
const LEAST_IN_A_SLICE = 3;
const MOST_CHOICES = 200;
const MOST_LANDMARKS = 40;

/**
 * @param {StoredData} data
 * @returns {Source}
 */
export function makeSource(data) {
  const cases = readCases(data);
  const typed = data.keys.filter((key) => key.isTyped).map((key) => key.name);
  const valueCounts = new Map(
    typed.map((name) => [name, new Set(cases.texts.map((texts) => texts[name])).size]),
  );
  const keys = data.keys.map((key) => control(key, cases));
  const byLabel = grouped(cases.all.filter(cases.label), cases.label).map(([, indices]) => indices);

  /** @type {Source["slice"]} */
  function slice(point, axes) {
    const own = cases.texts[cases.indexOf(point)];
    /** @type {(names: string[]) => Texts} */
    const sliceOf = (names) => Object.fromEntries(names.map((name) => [name, own[name]]));
    const others = typed.filter((name) => !axes.includes(name));
    const exact = sliceOf(others);
    if (membersOf(cases, exact).length >= LEAST_IN_A_SLICE) return exact;
    return sliceOf(
      others.filter(
        (name) =>
          valueCounts.get(name) === 1 ||
          LEAST_IN_A_SLICE * (valueCounts.get(name) ?? 0) <= cases.all.length,
      ),
    );
  }

  /**
   * The case of the map whose place costs least.
   * @param {Point} point
   * @param {MapAxis[]} axes
   * @param {(place: Pair) => number} cost
   */
  function best(point, axes, cost) {
    const placeOf = placer(cases, axes);
    const members = membersOf(
      cases,
      slice(
        point,
        axes.map((axis) => axis.key),
      ),
    );
    return cases.point(cheapest(members, (index) => cost(placeOf(index))) ?? cases.indexOf(point));
  }

  const examples = byLabel.map((indices) => indices[Math.floor(indices.length / 2)]);
  const alone = byLabel.filter((indices) => indices.length === 1).flat();
  const count = cases.all.length;

  return {
    about: `${count} stored ${count === 1 ? "case" : "cases"}${data.thinned && `, thinned to ${data.thinned}`}.`,
    palette: data.palette,
    opening: opening(data, cases, slice),
    linkStart: "explorer.html#view=",
    examples: examples.slice(0, MOST_CHOICES).map(cases.point),
    tests: [],
    landmarks: (alone.length > MOST_LANDMARKS ? [] : alone).map((index) => ({
      ...placed(cases, index),
      label: cases.label(index),
    })),
    keys: () => keys,
    quantities: data.quantities,
    texts: (point) => ({
      ...cases.texts[cases.indexOf(point)],
      label: cases.label(cases.indexOf(point)),
    }),
    withText(point, name, text) {
      const own = cases.texts[cases.indexOf(point)];
      const changes = (/** @type {number} */ index) =>
        typed.filter((other) => cases.texts[index][other] !== own[other]).length;
      return cases.point(
        cheapest(membersOf(cases, { [name]: text }), changes) ?? cases.indexOf(point),
      );
    },
    picked: (point, axes, shares) =>
      best(point, axes, (place) => Math.hypot(place[0] - shares[0], place[1] - shares[1])),
    stepped: (point, axes, from, direction) =>
      best(point, axes, (place) => {
        const [across, up] = [place[0] - from[0], place[1] - from[1]];
        const ahead = across * direction[0] + up * direction[1];
        return ahead > 1e-4
          ? ahead + 3 * Math.abs(across * direction[1] + up * direction[0])
          : Infinity;
      }),
    slice,
    objection: (point) =>
      cases.indexOf(point) < 0
        ? "That view has a case that is not stored in this page."
        : undefined,
    openingOf: async (point) => ({ point, time: usualTime(data, cases, cases.indexOf(point)) }),
    scene: async (question) => storedScene(data, cases, question),
    map: async (question) => storedMap(data, cases, question),
    report: async (point) => ({ history: cases.historyOf(cases.indexOf(point)), story: null }),
    sweep: async () => data.sweep,
  };
}

/**
 * @param {StoredKey} key
 * @param {Cases} cases
 * @returns {Key}
 */
function control({ name, words, symbol, names, isTyped }, cases) {
  const numbers = cases.numbers[name];
  const sorted = cases.all.toSorted((a, b) => (numbers[a] || 0) - (numbers[b] || 0));
  const texts = [...new Set(sorted.map((index) => cases.texts[index][name]))];
  return {
    name,
    words,
    symbol,
    help: "",
    group: texts.length > 1 ? "This case" : "The same in every case",
    kind: names || (texts.length === 1 && !MAIN_KEYS.has(name)) ? "choice" : "number",
    choices: texts.slice(0, MOST_CHOICES).map((text) => ({ text, words: text || "none" })),
    example: "",
    fallback: "",
    isUsual: true,
    isDerived: !isTyped,
  };
}
