// The map, with its choice of quantity and of axes.

import { dragging, svg } from "./chart.js";
import { button, dropDown, measured, textBox } from "./controls.js";
import { valueInWords } from "./history-chart.js";
import { cheapest } from "./lists.js";
import { mapBox, mapChart } from "./map-chart.js";
import { fullName, keyInWords, keyNamed, mainQuantities } from "./names.js";
import { node } from "./nodes.js";
import { format } from "./numbers.js";
import { answers, mapQuestion } from "./questions.js";
import { digitsOf, makeScale } from "./scale.js";
import { axesOf } from "./view.js";

/** @type {Map<string, Pair>} */
const DIRECTIONS = new Map([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowDown", [0, -1]],
  ["ArrowUp", [0, 1]],
]);
const ZOOMS = new Map([
  ["+", 2],
  ["=", 2],
  ["-", 0.5],
]);

/** @param {Context} context */
export function mapPanel(context) {
  const { state, source, actions } = context;
  const { view, map } = state;
  const main = mainQuantities(source, view.isPhysical);
  const isWaiting = !answers(map, mapQuestion(view, source));
  const isRefining = !isWaiting && map?.value?.isDone === false;
  return node(
    "section",
    {
      id: "map-panel",
      class: "panel",
      "aria-label": "The map",
      "aria-busy": String(isWaiting),
      "data-done": String(!isWaiting && !isRefining),
    },
    node(
      "div",
      { class: "row" },
      main.map(({ quantity, words }) =>
        button(words, () => actions.showQuantity(quantity), {
          "aria-pressed": String(quantity.id === view.quantity),
          title: quantity.description,
        }),
      ),
      button("More…", () => actions.open({ kind: "quantities", search: "" }), {
        "aria-pressed": String(main.every(({ quantity }) => quantity.id !== view.quantity)),
      }),
    ),
    measured(context, "map", (size) => drawing(context, size)),
    node(
      "div",
      { class: "row" },
      node("p", { id: "reading", class: "soft grow clipped" }, reading(context)),
      node(
        "span",
        { class: `status ${isRefining ? "shown" : ""}` },
        isRefining ? `Refining: ${map?.value?.count} cases` : "Solving…",
      ),
      button("+", () => actions.zoom(2), { class: "small", "aria-label": "Zoom in" }),
      button("−", () => actions.zoom(0.5), { class: "small", "aria-label": "Zoom out" }),
    ),
    axisRow(context, "x", "Across"),
    axisRow(context, "y", "Up"),
  );
}

/**
 * The chosen cases, as the last answer about them has them.
 * @param {State} state
 * @param {Source} source
 */
export function ringsOf({ scene }, source) {
  if (!scene?.value) return [];
  const { points, colours, isPhysical } = scene.question;
  return scene.value.cases.map((own, index) => ({
    ...own,
    colour: colours[index],
    label: fullName(source, isPhysical, source.texts(points[index])),
  }));
}

/**
 * Each case that a sheet was drawn from, with the value of each axis's key.
 * @param {Sheet} sheet
 */
export function solvedCases({ solved, ranges }) {
  const [x, y] = ranges.map((range) => makeScale(range));
  return Array.from({ length: solved.length / 3 }, (_, index) => ({
    keys: [x.valueAt(solved[3 * index]), y.valueAt(solved[3 * index + 1])],
    value: solved[3 * index + 2],
  }));
}

/**
 * @param {Sheet} sheet of tiles, whose ranges are the map's
 * @param {Pair} shares
 */
function tileAt(sheet, shares) {
  return sheet.tiles.findLast(({ from, to }) =>
    shares.every((share, axis) => from[axis] <= share && share <= to[axis]),
  );
}

/**
 * @param {Context} context
 * @param {Size} size
 */
function drawing({ state, source, actions }, size) {
  const { map } = state;
  if (map?.error)
    return node(
      "p",
      { class: "problem answer" },
      `There is no map. ${map.error} `,
      map.mayPass && button("Try again", actions.askAgain, { class: "small" }),
    );
  const sheet = map?.value?.sheet;
  if (!map?.value || !sheet)
    return node("p", { class: "soft" }, "Solving the first cases of the map…");

  const box = mapBox(size);
  /** @type {(pixel: Pair) => Pair} */
  const sharesOf = ([x, y]) => [
    (x - box.left) / (box.right - box.left),
    (box.bottom - y) / (box.bottom - box.top),
  ];
  const isInside = (/** @type {Pair} */ pixel) =>
    sharesOf(pixel).every((share) => Math.abs(share - 0.5) <= 0.51);
  const pick = (/** @type {Pair} */ pixel) =>
    actions.pick(map.question, sharesOf(pixel), tileAt(sheet, sharesOf(pixel))?.point);
  const attributes = {
    class: "answer",
    role: "application",
    tabindex: 0,
    "aria-label": "The map. The arrow keys move the case, Enter keeps it, and plus and minus zoom.",
    ...dragging(actions, pick, isInside, (pixel) =>
      actions.hover(pixel && isInside(pixel) ? sharesOf(pixel) : null),
    ),
    /** @param {KeyboardEvent} event */
    onkeydown(event) {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const direction = DIRECTIONS.get(event.key);
      const factor = ZOOMS.get(event.key);
      if (direction) actions.step(direction);
      else if (factor) actions.zoom(factor);
      else if (event.key === "Enter") actions.keep();
      else return;
      event.preventDefault();
    },
  };
  return svg(
    size,
    attributes,
    mapChart(map.question, map.value, sheet, ringsOf(state, source), source, size).marks,
  );
}

/**
 * The solved case that is nearest to the pointer; or else the map's note.
 * @param {Context} context
 */
function reading({ state: { map, hover }, source }) {
  const sheet = map?.value?.sheet;
  if (!map?.value || !sheet) return "";
  if (!hover) return map.value.note || "Click or drag to choose a case.";
  const { axes, quantity, isPhysical } = map.question;
  const scales = axes.map((axis) => makeScale(axis));
  const cases = solvedCases(sheet);
  const tile = tileAt(sheet, hover);
  const nearest = tile
    ? cases[sheet.tiles.indexOf(tile)]
    : cheapest(cases, ({ keys }) =>
        Math.hypot(...scales.map((scale, axis) => scale.at(keys[axis]) - hover[axis])),
      );
  if (!nearest) return "";
  const place = axes.map((axis, index) => {
    const { symbol, words } = keyNamed(source, isPhysical, axis.key);
    return `${symbol || words} = ${format(nearest.keys[index])} ${axis.unit}`.trim();
  });
  const value =
    nearest.value === Infinity
      ? "not solved; choose it to see why"
      : valueInWords(quantity, nearest.value);
  return `Nearest solved case, ${place.join(", ")}: ${value}`;
}

/**
 * @param {Context} context
 * @param {"x" | "y"} axis
 * @param {string} words
 */
function axisRow({ state: { view }, source, actions }, axis, words) {
  const texts = source.texts(view.point);
  const keys = source
    .keys(view.isPhysical)
    .filter((key) => key.kind === "number" && (key.isUsual || texts[key.name]));
  const choices = keys.map((key) => ({ text: key.name, words: keyInWords(key), group: key.group }));
  const range = axesOf(view, source)[axis === "x" ? 0 : 1];
  /** @param {"from" | "to"} end */
  const endBox = (end) =>
    textBox(format(range[end], digitsOf(range)), (text) => actions.setEnd(range.key, end, text), {
      id: `${axis}-${end}`,
      "aria-label": `${words}, ${end}`,
    });
  return node(
    "div",
    { class: "row axis" },
    node("label", { for: axis }, words),
    dropDown(view[axis], choices, (name) => actions.setAxis(axis, name), { id: axis }),
    endBox("from"),
    "to",
    endBox("to"),
    range.unit,
  );
}
