// What every chart is made of. Its looks are all attributes, so that a saved one stands alone.

import { INK, SOFT } from "./colours.js";
import { node } from "./nodes.js";

export const FONT_SIZE = 12;

/**
 * @param {Size} size
 * @param {Record<string, unknown>} attributes
 * @param {Child[]} marks
 */
export function svg({ width, height }, attributes, marks) {
  const looks = { "font-size": FONT_SIZE, "font-family": "system-ui, sans-serif", fill: INK };
  return node(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, ...looks, ...attributes },
    marks,
  );
}

/**
 * @param {number} x
 * @param {number} y
 * @param {string} words
 * @param {Record<string, unknown>} [attributes]
 */
export function text(x, y, words, attributes = {}) {
  return node("text", { x, y, "text-anchor": "middle", ...attributes }, words);
}

/**
 * About how wide `words` are, in pixels. It errs on the wide side.
 * @param {string} words
 */
export function widthOf(words) {
  return 0.6 * FONT_SIZE * words.length;
}

/**
 * @param {string} words
 * @param {number} width in pixels
 */
export function fitting(words, width) {
  const letters = [...words];
  const room = Math.floor(width / widthOf("x"));
  return letters.length <= room ? words : `${letters.slice(0, Math.max(0, room - 1)).join("")}…`;
}

/**
 * A path through `points`, broken where one has no value.
 * @param {number[][]} points
 */
export function pathOf(points) {
  const isThere = (/** @type {number} */ index) => points[index]?.every(Number.isFinite);
  const step = (/** @type {number[]} */ [x, y], /** @type {number} */ index) =>
    isThere(index)
      ? `${isThere(index - 1) ? "L" : "M"}${Math.round(10 * x) / 10} ${Math.round(10 * y) / 10}`
      : "";
  return points.map(step).join("");
}

/**
 * @param {number[][]} points
 * @param {string} colour
 * @param {Record<string, unknown>} [attributes]
 */
export function line(points, colour, attributes = {}) {
  return node("path", {
    d: pathOf(points),
    fill: "none",
    stroke: colour,
    "stroke-linejoin": "round",
    ...attributes,
  });
}

/**
 * Shows only what is inside `box`.
 * @param {Box} box
 * @param {Child[]} marks
 */
export function clipped({ left, right, top, bottom }, marks) {
  const [width, height] = [right - left, bottom - top];
  return node(
    "svg",
    { x: left, y: top, width, height, viewBox: `${left} ${top} ${width} ${height}` },
    marks,
  );
}

/**
 * @param {Box} box
 * @param {Scale} scale
 * @param {Tick[]} ticks
 * @param {string} title
 */
export function axisAcross({ left, right, bottom }, scale, ticks, title) {
  const marks = ticks.flatMap(({ value, label }) => [
    line(
      [
        [scale.at(value), bottom],
        [scale.at(value), bottom + 4],
      ],
      SOFT,
    ),
    text(scale.at(value), bottom + 16, label, { class: "tick" }),
  ]);
  const rule = line(
    [
      [left, bottom],
      [right, bottom],
    ],
    SOFT,
  );
  return node(
    "g",
    { class: "across" },
    rule,
    text((left + right) / 2, bottom + 32, title, { class: "name" }),
    marks,
  );
}

/**
 * Its title stands at `edge`.
 * @param {Box} box
 * @param {Scale} scale
 * @param {Tick[]} ticks
 * @param {string} title
 */
export function axisUp({ left, top, bottom }, scale, ticks, title, edge = 11) {
  const marks = ticks.flatMap(({ value, label }) => [
    line(
      [
        [left - 4, scale.at(value)],
        [left, scale.at(value)],
      ],
      SOFT,
    ),
    text(left - 6, scale.at(value) + 4, label, { class: "tick", "text-anchor": "end" }),
  ]);
  const rule = line(
    [
      [left, top],
      [left, bottom],
    ],
    SOFT,
  );
  const name = text(0, 0, title, {
    class: "name",
    transform: `translate(${edge} ${(top + bottom) / 2}) rotate(-90)`,
  });
  return node("g", { class: "up" }, rule, name, marks);
}

/**
 * Handlers that follow a pointer from when it is pressed on a chart, in the chart's pixels.
 * @param {Actions} actions
 * @param {(pixel: Pair) => void} follow
 * @param {(pixel: Pair) => boolean} [mayStart]
 * @param {(pixel: Pair | null) => void} [hover]
 */
export function dragging(actions, follow, mayStart = () => true, hover = () => {}) {
  /** @type {(event: PointerEvent) => SVGElement} */
  const chartOf = (event) => /** @type {SVGElement} */ (event.currentTarget);
  /** @type {(event: PointerEvent) => Pair} */
  const pixelOf = (event) => {
    const { left, top } = chartOf(event).getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  return {
    /** @param {PointerEvent} event */
    onpointerdown(event) {
      if (event.button !== 0 || !mayStart(pixelOf(event))) return;
      chartOf(event).setPointerCapture(event.pointerId);
      actions.setDragging(true);
      follow(pixelOf(event));
    },
    /** @param {PointerEvent} event */
    onpointermove: (event) =>
      (chartOf(event).hasPointerCapture(event.pointerId) ? follow : hover)(pixelOf(event)),
    onpointerleave: () => hover(null),
    onlostpointercapture: () => actions.setDragging(false),
  };
}
