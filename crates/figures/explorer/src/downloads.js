// Pictures, tables and the sweep file. Each is of what is drawn, and names its own cases and slice.

import { fractureOf } from "./case-panel.js";
import { FONT_SIZE, svg, text, widthOf } from "./chart.js";
import { historyMarks } from "./history-chart.js";
import { mapChart } from "./map-chart.js";
import { ringsOf, solvedCases } from "./map-panel.js";
import { fullName } from "./names.js";
import { create, node } from "./nodes.js";
import { timeInWords, unitsOf } from "./numbers.js";
import { toToml } from "./sweep-file.js";

const WIDTH = 620;
const MARGIN = 12;

/**
 * `make` gives nothing if the view has nothing to put in the file.
 * @typedef {{ words: string, file: string, make: (state: State, source: Source) => Promise<string | undefined> }} Download
 * @type {Download[]}
 */
export const DOWNLOADS = [
  { words: "Map as SVG", file: "map.svg", make: mapPicture },
  { words: "Map as CSV", file: "map.csv", make: mapTable },
  { words: "Fracture as SVG", file: "fracture.svg", make: fracturePicture },
  { words: "Fracture as CSV", file: "fracture.csv", make: fractureTable },
  { words: "Histories as SVG", file: "histories.svg", make: historyPicture },
  { words: "Histories as CSV", file: "histories.csv", make: historyTable },
  { words: "Sweep file", file: "sweep.toml", make: sweepFile },
];

/**
 * Numbers have six digits. Text that a spreadsheet would run as a formula gets an apostrophe.
 * @param {string[]} header
 * @param {(string | number | null | undefined)[][]} rows
 */
function toCsv(header, rows) {
  /** @param {string | number | null | undefined} value */
  function cell(value) {
    if (typeof value === "string")
      return `"${/^(\s*[=+\-@]|[\t\r])/.test(value) ? "'" : ""}${value.replaceAll('"', '""')}"`;
    return Number.isFinite(value) ? String(Number(value?.toPrecision(6))) : "";
  }
  if (rows.length === 0) return undefined;
  return [header, ...rows.map((row) => row.map(cell))]
    .map((line) => `${line.join(",")}\n`)
    .join("");
}

/**
 * @param {string} words
 * @param {number} width in pixels
 */
function wrapped(words, width) {
  const room = Math.floor(width / widthOf("x"));
  const lines = words
    .replace(/\p{Cc}/gu, " ")
    .match(new RegExp(`\\S.{0,${room - 1}}(?=\\s|$)|\\S{1,${room}}`, "gu"));
  return lines ?? [];
}

/**
 * @param {Chart} chart
 * @param {number} height without its caption
 */
function picture({ marks, caption }, height) {
  let baseline = height + MARGIN;
  const lines = caption.flatMap(({ text: words, colour }) => {
    const swatch =
      colour && node("circle", { cx: 5, cy: baseline + FONT_SIZE - 1, r: 4.5, fill: colour });
    const indent = colour ? 15 : 0;
    const own = wrapped(words, WIDTH - indent).map((part) =>
      text(indent, (baseline += FONT_SIZE + 3), part, { "text-anchor": "start" }),
    );
    return [swatch, ...own];
  });
  const size = { width: WIDTH + 2 * MARGIN, height: baseline + 2.5 * MARGIN };
  const contents = node(
    "g",
    { transform: `translate(${MARGIN} ${MARGIN})` },
    marks,
    node("g", { class: "caption" }, lines),
  );
  return new XMLSerializer().serializeToString(
    create(svg(size, {}, [node("rect", { ...size, fill: "#fff" }), contents])),
  );
}

/** @type {Download["make"]} */
async function mapPicture(state, source) {
  const { map } = state;
  if (!map?.value?.sheet) return undefined;
  const size = { width: WIDTH, height: 660 };
  return picture(
    mapChart(map.question, map.value, map.value.sheet, ringsOf(state, source), source, size),
    size.height,
  );
}

/** @type {Download["make"]} */
async function fracturePicture(state, source) {
  const size = { width: WIDTH, height: 440 };
  const marks = fractureOf(state, size);
  const frame = state.scene?.value?.moment?.frame;
  if (!state.scene || !marks || !frame) return undefined;
  const when = timeInWords(frame.time, state.scene.question.isPhysical);
  const what = state.view.showsPressure
    ? "net pressure"
    : "walls, at half of the opening to each side,";
  return picture(
    {
      marks,
      caption: [
        { text: `The fracture's ${what} at ${when}.` },
        { text: ringsOf(state, source)[0].label },
      ],
    },
    size.height,
  );
}

/** @type {Download["make"]} */
async function historyPicture(state, source) {
  const { scene, view } = state;
  if (!scene?.value) return undefined;
  const size = { width: WIDTH, height: 340 };
  const names = ringsOf(state, source).map(({ label, colour, failure }) => ({
    text: failure ? `${label} (not solved)` : label,
    colour,
  }));
  const marks = historyMarks(scene.question, scene.value, view.isLinearTime, size);
  return picture(
    { marks, caption: [{ text: `${scene.question.curve.words}.` }, ...names] },
    size.height,
  );
}

/** @type {Download["make"]} */
async function mapTable({ map }, source) {
  if (!map?.value?.sheet) return undefined;
  const { slice, quantity, isPhysical } = map.question;
  const { sheet, columns, time } = map.value;
  const rows = solvedCases(sheet).map(({ keys, value }, index) => {
    const point = sheet.tiles[index]?.point;
    const name = fullName(source, isPhysical, point ? source.texts(point) : slice);
    const note = value === Infinity ? "not solved" : Number.isNaN(value) ? sheet.absence : null;
    return [name, ...keys.map((own, axis) => own * columns[axis].size), time, value, note];
  });
  return toCsv(
    [
      "slice",
      ...columns.map((own) => own.column),
      unitsOf(isPhysical).clock,
      quantity.column,
      "note",
    ],
    rows,
  );
}

/** @type {Download["make"]} */
async function fractureTable(state, source) {
  const frame = state.scene?.value?.moment?.frame;
  if (!state.scene || !frame) return undefined;
  const { clock, metres, pascals } = unitsOf(state.scene.question.isPhysical);
  const { label } = ringsOf(state, source)[0];
  const rows = frame.distances.map((distance, row) => [
    label,
    frame.time,
    frame.positions[row],
    distance,
    frame.widths[row],
    frame.pressures[row],
  ]);
  return toCsv(
    [
      "case",
      clock,
      `position${metres}`,
      `tip_distance${metres}`,
      `width${metres}`,
      `net_pressure${pascals}`,
    ],
    rows,
  );
}

/** @type {Download["make"]} */
async function historyTable(state, source) {
  if (!state.scene?.value) return undefined;
  const { points, isPhysical } = state.scene.question;
  const rings = ringsOf(state, source);
  const histories = [];
  for (const [index, point] of points.entries())
    histories.push(rings[index].failure ? {} : (await source.report(point)).history);
  const clock = unitsOf(isPhysical).clock;
  const columns = [...new Set([clock, ...histories.flatMap(Object.keys)])];
  const rows = histories.flatMap((own, index) =>
    Array.from(own[clock] ?? [], (_, row) => [
      rings[index].label,
      ...columns.map((column) => own[column]?.[row]),
    ]),
  );
  return toCsv(["case", ...columns], rows);
}

/** @type {Download["make"]} */
async function sweepFile({ map }, source) {
  const sweep = map?.value && (await source.sweep(map.question));
  return sweep ? toToml(sweep) : undefined;
}
