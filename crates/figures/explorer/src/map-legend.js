// What a map's colours and patterns mean.

import { axisAcross, fitting, pathOf, text, widthOf } from "./chart.js";
import { colourAlong, INK, SOFT } from "./colours.js";
import { STAGES } from "./names.js";
import { node } from "./nodes.js";
import { makeScale, ticks } from "./scale.js";

/** What a value below LHFM's is called, and one above it. */
const SIDES = new Map([
  ["length", ["shorter", "longer"]],
  ["width", ["narrower", "wider"]],
]);

export function patterns() {
  /** @type {(id: string, path: string, colour: string) => PageNode} */
  const pattern = (id, path, colour) =>
    node(
      "pattern",
      { id, width: 7, height: 7, patternUnits: "userSpaceOnUse" },
      node("rect", { width: 7, height: 7, fill: "#fff" }),
      node("path", { d: path, stroke: colour }),
    );
  return node(
    "defs",
    {},
    pattern("absent", "M0 7L7 0", "#9aa1ad"),
    pattern("failed", "M0 7L7 0M0 0L7 7", "#c0179b"),
    pattern("invalid", "M3 3.5h1.2", "#444"),
  );
}

/**
 * An end beyond which there are values is a point.
 * @param {Colours} colours
 * @param {Quantity} quantity
 * @param {Palette} palette
 * @param {Box} above the map's
 */
export function colourBar(colours, quantity, palette, above) {
  const box = {
    left: above.left + 10,
    right: above.right - 10,
    top: above.bottom + 43,
    bottom: above.bottom + 55,
  };
  const width = box.right - box.left;
  if (colours.ramp === "stages") {
    const parts = STAGES.flatMap(({ name, meaning }, index) => [
      node("rect", {
        x: box.left + (index * width) / 3,
        y: box.top,
        width: width / 3,
        height: 12,
        fill: palette.stages[index],
        stroke: SOFT,
        "stroke-width": 0.5,
      }),
      text(box.left + ((index + 0.5) * width) / 3, box.bottom + 16, `stage ${name}`),
      width > 420 &&
        text(box.left + ((index + 0.5) * width) / 3, box.bottom + 31, meaning, {
          fill: SOFT,
          "font-size": 10.5,
        }),
    ]);
    return node("g", { class: "bar" }, parts);
  }
  const stops = Array.from({ length: 41 }, (_, index) =>
    node("stop", { offset: index / 40, "stop-color": colourAlong(colours, palette, index / 40) }),
  );
  const points = [box.left, box.right].map((end, index) => {
    const outline = [
      [end, box.top],
      [end + (index ? 10 : -10), box.top + 6],
      [end, box.bottom],
    ];
    return (
      colours.exceeds[index] &&
      node("path", { d: pathOf(outline), fill: colourAlong(colours, palette, index) })
    );
  });
  const [less, more] = [...SIDES].find(([part]) => quantity.column.includes(part))?.[1] ?? [
    "lower",
    "higher",
  ];
  const isAgainstLhfm = quantity.neutral !== null && /lhfm|departure/.test(quantity.column);
  const title = isAgainstLhfm
    ? `${less} ← white is equal to LHFM → ${more}`
    : colours.unit && `in ${colours.unit}`;
  const marks = ticks(colours, width / 65, { size: colours.size, neutral: quantity.neutral });
  return node(
    "g",
    { class: "bar" },
    node("linearGradient", { id: "ramp" }, stops),
    node("rect", { x: box.left, y: box.top, width, height: 12, fill: "url(#ramp)" }),
    points,
    axisAcross(box, makeScale(colours, box.left, box.right), marks, title),
  );
}

/**
 * @param {Sheet} sheet
 * @param {Size} size
 */
export function legend(sheet, { width, height }) {
  const entries = [
    sheet.absent.length > 0 && { fill: "url(#absent)", words: sheet.absence },
    sheet.failed.length > 0 && { fill: "url(#failed)", words: "the solver failed" },
    sheet.invalid.length > 0 && { fill: "url(#invalid)", words: "impossible" },
    sheet.lines.some((own) => own.kind === "jump") && { fill: INK, words: "a jump" },
  ].filter((entry) => entry !== false);
  const squeeze = Math.min(
    1,
    width / entries.reduce((sum, entry) => sum + 30 + widthOf(entry.words), 0),
  );
  let left = 0;
  const marks = entries.flatMap(({ fill, words }) => {
    const swatch =
      fill === INK
        ? { y: height - 10, height: 2.2 }
        : { y: height - 15, height: 12, stroke: SOFT, "stroke-width": 0.5 };
    const room = squeeze * (30 + widthOf(words));
    const own = [
      node("rect", { x: left, width: 16, fill, ...swatch }),
      text(left + 21, height - 5, fitting(words, room - 22), { "text-anchor": "start" }),
    ];
    left += room;
    return own;
  });
  return node("g", { class: "legend" }, marks);
}
