// The map: its shading and lines, the cases that lie on it, and its colour bar.

import { axisAcross, axisUp, clipped, fitting, line, pathOf, text, widthOf } from "./chart.js";
import { colourAlong, colourOf, INK, SOFT } from "./colours.js";
import { grouped } from "./lists.js";
import { fullName, keyInWords, keyNamed, STAGES } from "./names.js";
import { node, remembered } from "./nodes.js";
import { timeInWords } from "./numbers.js";
import { makeScale, tickLabel, ticks } from "./scale.js";
import { MAIN_KEYS } from "./view.js";

/** @typedef {Placed & { colour: string, label?: string }} Marked */

/** What a value below LHFM's is called, and one above it. */
const SIDES = new Map([
  ["length", ["shorter", "longer"]],
  ["width", ["narrower", "wider"]],
]);

/** @param {Size} size */
export function mapBox({ width, height }) {
  return { left: 62, right: width - 16, top: 26, bottom: height - 112 };
}

/**
 * @param {MapQuestion} question
 * @param {MapAnswer} answer
 */
export function mapTitle({ quantity, isPhysical }, { time }) {
  return time === null ? quantity.words : `${quantity.words} at ${timeInWords(time, isPhysical)}`;
}

/**
 * Where a case is on a map, in shares. It is on none whose other keys it does not share.
 * @param {Placed} own
 * @param {MapAxis[]} axes
 * @param {MapAnswer} answer
 * @returns {number[] | undefined}
 */
export function placeOn({ identity, summary }, axes, answer) {
  if (!identity || !summary) return undefined;
  const fixed = Object.keys({ ...identity, ...answer.identity }).filter(
    (name) => !answer.free.includes(name),
  );
  const place = answer.columns.map(({ column, size }, index) =>
    makeScale(axes[index]).at(summary[column] / size),
  );
  const isInSlice = fixed.every((name) => identity[name] === answer.identity[name]);
  return isInSlice && place.every((share) => Math.abs(share - 0.5) <= 0.5 + 1e-5)
    ? place
    : undefined;
}

/**
 * @param {MapQuestion} question
 * @param {MapAnswer} answer
 * @param {Sheet} sheet
 * @param {Marked[]} rings
 * @param {Source} source
 * @param {Size} size
 * @returns {Chart}
 */
export function mapChart(question, answer, sheet, rings, source, size) {
  const shown = rings.flatMap((own) => {
    const place = placeOn(own, question.axes, answer);
    return place ? [{ ...own, pixel: pixelOf(place, mapBox(size)) }] : [];
  });
  const heading = `${mapTitle(question, answer)}: ${remarkOn(question, answer, source)}`;
  return {
    marks: [
      rememberedGround(question, answer, sheet, source, size),
      node(
        "g",
        {},
        shown.toReversed().map(({ pixel, colour }) => ring(pixel, colour)),
      ),
    ],
    caption: [
      {
        text: `${heading}${answer.isDone ? "" : "; saved before it was fully resolved"}. ${answer.note}`,
      },
      ...shown.map(({ label = "", colour }) => ({ text: label, colour })),
    ],
  };
}

const rememberedGround = remembered(ground);

/**
 * @param {number[]} shares
 * @param {Box} box
 */
function pixelOf([across, up], { left, right, top, bottom }) {
  return [left + across * (right - left), bottom + up * (top - bottom)];
}

/**
 * @param {MapQuestion} question
 * @param {MapAnswer} answer
 * @param {Source} source
 */
function remarkOn({ slice, isPhysical }, { isDone, sheet }, source) {
  const name = fullName(source, isPhysical, slice);
  return isDone && !sheet?.isComplete ? `not fully resolved; ${name}` : name;
}

/**
 * All but the rings.
 * @param {MapQuestion} question
 * @param {MapAnswer} answer
 * @param {Sheet} sheet
 * @param {Source} source
 * @param {Size} size
 */
function ground(question, answer, sheet, source, size) {
  const { axes, quantity, isPhysical } = question;
  const box = mapBox(size);
  const x = makeScale(axes[0], box.left, box.right);
  const y = makeScale(axes[1], box.bottom, box.top);
  const [sheetX, sheetY] = sheet.ranges.map((range) => makeScale(range));
  const [left, right] = [0, 1].map((end) => x.at(sheetX.valueAt(end)));
  const [bottom, top] = [0, 1].map((end) => y.at(sheetY.valueAt(end)));
  /** @param {number[]} place */
  const onSheet = (place) => pixelOf(place, { left, right, top, bottom });

  const labels = makeLabels(box);
  const landmarks = source.landmarks.flatMap((own) => {
    const place = placeOn(own, axes, answer);
    return place ? [{ label: own.label, pixel: pixelOf(place, box) }] : [];
  });
  const tags = grouped(landmarks, (own) => own.label).map(([label, [{ pixel }]]) =>
    tag(pixel, label, labels),
  );

  const [titleX, titleY] = axes.map((axis, index) => {
    const name = keyInWords(keyNamed(source, isPhysical, axis.key), axis.unit);
    const ends = MAIN_KEYS.get(axis.key)?.ends;
    const room = index === 0 ? box.right - box.left : box.bottom - box.top;
    return ends && room > 330 ? `${ends[0]} ← ${name} → ${ends[1]}` : name;
  });
  const title = mapTitle(question, answer);
  const remark = remarkOn(question, answer, source);
  return node(
    "g",
    {},
    node(
      "text",
      { class: "title", x: 0, y: 14, "font-size": 14 },
      node("title", {}, `${title}: ${remark}`),
      node("tspan", { "font-weight": 600 }, fitting(title, size.width / 1.1)),
      node(
        "tspan",
        { fill: SOFT, "font-size": 12 },
        fitting(` · ${remark}`, size.width - 1.1 * widthOf(title)),
      ),
    ),
    patterns(),
    clipped(box, [
      sheet.picture &&
        node("image", {
          x: left,
          y: top,
          width: right - left,
          height: bottom - top,
          preserveAspectRatio: "none",
          href: sheet.picture,
        }),
      tiles(sheet, source.palette, onSheet),
      areas(sheet.absent, "absent", onSheet),
      areas(sheet.failed, "failed", onSheet),
      node(
        "g",
        {},
        sheet.drafts?.map((points) =>
          line(points.map(onSheet), SOFT, { "stroke-dasharray": "2 4" }),
        ),
      ),
      node(
        "g",
        {},
        sheet.lines.map((own) => contour(own, sheet.colours, quantity, onSheet, labels)),
      ),
    ]),
    axisAcross(box, x, ticks(axes[0], (box.right - box.left) / 70), titleX),
    axisUp(box, y, ticks(axes[1], (box.bottom - box.top) / 50), titleY),
    sheet.colours && colourBar(sheet.colours, quantity, source.palette, box),
    legend(sheet, answer, size),
    node("g", {}, tags),
  );
}

/**
 * Finds room for labels inside `box`, one after another.
 * @param {Box} box
 */
function makeLabels(box) {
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
function haloed([x, y], words, ink) {
  const halo = ink === "#ffffff" ? "#000" : "#fff";
  return text(x, y + 4, words, {
    fill: ink,
    stroke: halo,
    "stroke-opacity": 0.55,
    "stroke-width": 3,
    "stroke-linejoin": "round",
    "paint-order": "stroke",
  });
}

/**
 * @param {number[]} pixel
 * @param {string} colour
 */
function ring(pixel, colour) {
  const circle = { cx: pixel[0], cy: pixel[1], r: colour === INK ? 8 : 6, fill: "none" };
  return node(
    "g",
    { class: "ring" },
    node("circle", { ...circle, stroke: "#fff", "stroke-width": 5.5 }),
    node("circle", { ...circle, stroke: colour, "stroke-width": 2.5 }),
  );
}

/**
 * @param {number[]} pixel
 * @param {string} label
 * @param {Labels} labels
 */
function tag([x, y], label, labels) {
  const words = fitting(label, 180);
  const reach = widthOf(words) / 2 + 9;
  const sides = [
    [x - reach, y],
    [x + reach, y],
    [x, y + 18],
    [x, y - 18],
    [x - reach, y + 16],
    [x + reach, y + 16],
  ];
  const centre = labels.place(sides, widthOf(words));
  return node(
    "g",
    { class: "landmark" },
    node("title", {}, label),
    node("circle", { cx: x, cy: y, r: 3.5, stroke: "#fff" }),
    centre && haloed(centre, words, INK),
  );
}

/**
 * @param {Sheet["lines"][number]} own
 * @param {Colours | null} colours
 * @param {Quantity} quantity
 * @param {(place: number[]) => number[]} onSheet
 * @param {Labels} labels
 */
function contour({ kind, level = NaN, ink = INK, points }, colours, quantity, onSheet, labels) {
  const pixels = points.map(onSheet);
  const looks = { class: kind, "stroke-width": kind === "jump" ? 2.2 : 0.9 };
  const drawn = line(pixels, ink, looks);
  if (kind !== "level" || !colours || pixels.length < 6) return node("g", {}, drawn);
  const words = tickLabel(level / colours.size, colours.isLog, quantity.neutral);
  const places = [0.5, 0.35, 0.65, 0.2, 0.8].map(
    (share) => pixels[Math.floor(share * pixels.length)],
  );
  const centre = labels.place(places, widthOf(words));
  return node("g", {}, drawn, centre && haloed(centre, words, ink));
}

/**
 * @param {Sheet} sheet
 * @param {Palette} palette
 * @param {(place: number[]) => number[]} onSheet
 */
function tiles({ tiles, colours }, palette, onSheet) {
  const rectangles = tiles.map(({ from, to, value }) => {
    if (!colours || !Number.isFinite(value)) return undefined;
    const [left, bottom] = onSheet(from);
    const [right, top] = onSheet(to);
    return node("rect", {
      x: left,
      y: top,
      width: right - left,
      height: bottom - top,
      fill: colourOf(colours, palette, value),
    });
  });
  return node(
    "g",
    { class: "tiles", stroke: SOFT, "stroke-opacity": 0.35, "stroke-width": 0.5 },
    rectangles,
  );
}

/**
 * @param {Pair[][]} outlines
 * @param {string} pattern
 * @param {(place: number[]) => number[]} onSheet
 */
function areas(outlines, pattern, onSheet) {
  const path = outlines.map((outline) => `${pathOf(outline.map(onSheet))}Z`).join("");
  return path && node("path", { class: pattern, d: path, fill: `url(#${pattern})` });
}

function patterns() {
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
  );
}

/**
 * An end beyond which there are values is a point.
 * @param {Colours} colours
 * @param {Quantity} quantity
 * @param {Palette} palette
 * @param {Box} above the map's
 */
function colourBar(colours, quantity, palette, above) {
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
  const title = isAgainstLhfm ? `${less} ← white is equal to LHFM → ${more}` : colours.unit;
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
 * @param {MapAnswer} answer
 * @param {Size} size
 */
function legend(sheet, answer, { width, height }) {
  const entries = [
    sheet.absent.length > 0 && { fill: "url(#absent)", words: sheet.absence },
    sheet.failed.length > 0 && {
      fill: "url(#failed)",
      words: answer.hasImpossible ? "impossible, or the solver failed" : "the solver failed",
    },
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
