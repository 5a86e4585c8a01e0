// Words on the map, each where it covers no other.

import { fitting, text, widthOf } from "./chart.js";
import { INK } from "./colours.js";
import { node } from "./nodes.js";

/**
 * Finds room for labels inside `box`, one after another.
 * @param {Box} box
 */
export function makeLabels(box) {
  /** @type {Box[]} */
  const taken = [];
  return {
    /**
     * The first of `centres` at which there is room, if any.
     * @param {number[][]} centres
     * @param {number} width
     */
    place(centres, width) {
      for (const [x, y] of centres) {
        const own = { left: x - width / 2, right: x + width / 2, top: y - 8, bottom: y + 8 };
        const isInside =
          own.left >= box.left &&
          own.right <= box.right &&
          own.top >= box.top &&
          own.bottom <= box.bottom;
        const meets = (/** @type {Box} */ other) =>
          own.left < other.right &&
          other.left < own.right &&
          own.top < other.bottom &&
          other.top < own.bottom;
        if (!isInside || taken.some(meets)) continue;
        taken.push(own);
        return [x, y];
      }
      return undefined;
    },
  };
}

/** @typedef {ReturnType<typeof makeLabels>} Labels */

/**
 * @param {number[]} centre
 * @param {string} words
 * @param {string} ink
 */
export function haloed([x, y], words, ink) {
  const halo = ink === "#ffffff" ? "#000" : "#fff";
  return text(x, y + 4, words, {
    fill: ink,
    stroke: halo,
    "stroke-opacity": halo === "#fff" ? 0.85 : 0.55,
    "stroke-width": 3,
    "stroke-linejoin": "round",
    "paint-order": "stroke",
  });
}

/**
 * A dot and a name for each case. No name comes so near to another case's dot as to seem its name.
 * @param {{ pixel: number[], label: string }[]} cases
 * @param {Labels} labels
 */
export function tagsOf(cases, labels) {
  cases.forEach(({ pixel }) => labels.place([pixel], 24));
  return cases.map(({ pixel: [x, y], label }) => {
    const words = fitting(label, 180);
    const half = widthOf(words) / 2;
    const beside = [
      [x + half + 13, y],
      [x - half - 13, y],
    ];
    const aboveOrBelow = [0, half - 6, 6 - half].flatMap((shift) => [
      [x + shift, y + 17],
      [x + shift, y - 17],
    ]);
    const centre = labels.place([...beside, ...aboveOrBelow], 2 * half);
    return node(
      "g",
      { class: "landmark" },
      node("title", {}, label),
      node("circle", { cx: x, cy: y, r: 3.5, stroke: "#fff" }),
      centre && haloed(centre, words, INK),
    );
  });
}
