// The map: its shading and lines, and the cases that lie on it.

import { axisAcross, axisUp, clipped, fitting, line, pathOf, widthOf } from "./chart.js";
import { colourOf, INK, SOFT } from "./colours.js";
import { grouped } from "./lists.js";
import { haloed, makeLabels, tagsOf } from "./map-labels.js";
import { colourBar, legend, patterns } from "./map-legend.js";
import { fullName, keyInWords, keyNamed } from "./names.js";
import { node, remembered } from "./nodes.js";
import { timeInWords } from "./numbers.js";
import { makeScale, tickLabel, ticks } from "./scale.js";
import { MAIN_KEYS } from "./view.js";

/** @import { Labels } from "./map-labels.js" */
/** @typedef {Placed & { colour: string, label?: string }} Marked */

/** @param {Size} size */
export function mapBox({ width, height }) {
  return { left: 62, right: width - 16, top: 26, bottom: height - 112 };
}

/**
 * @param {MapQuestion} question
 * @param {MapAnswer} answer
 */
function mapTitle({ quantity, slice, isPhysical }, { time }) {
  const isRadius = slice.geometry === "radial";
  const words = isRadius ? quantity.words.replace(/^Length/, "Radius") : quantity.words;
  return time === null ? words : `${words} at ${timeInWords(time, isPhysical)}`;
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
  const named = grouped(landmarks, (own) => own.label).map(([, [first]]) => first);
  const tags = tagsOf(named, labels);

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
      areas(sheet.invalid, "invalid", onSheet),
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
    legend(sheet, size),
    node("g", {}, tags),
  );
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
