// The map of an offline page: one that `plot` has traced, or else a tile for each stored case.

import { isSameTime, nearestTime, timeInWords, unitsOf, unpack } from "./numbers.js";
import { makeScale } from "./scale.js";

/** @import { Cases, StoredData } from "./stored-cases.js" */

/** The side of a case's tile, as a share of the map, if the cases form no grid. */
const SPOT = 1 / 40;

/**
 * @param {StoredData} data
 * @param {Cases} cases
 * @param {MapQuestion} question
 * @returns {MapAnswer}
 */
export function storedMap(data, cases, question) {
  const { slice, axes, quantity } = question;
  const members = membersOf(cases, slice);
  const names = axes.map((axis) => axis.key);
  const traced = data.maps.find(
    (own) =>
      own.quantity === quantity.id &&
      String(data.axes) === String(names) &&
      members.includes(own.cases[0]) &&
      (own.time === null || isSameTime(own.time, question.time ?? NaN)),
  );

  const asked = question.time;
  const time = asked === null || traced ? asked : nearestTime(data.times, asked);
  if (time === undefined) {
    throw new Error(
      "These cases have no times in common, so only a result of the whole run can be mapped. “hfsweep plot --map” solves for any time.",
    );
  }
  const free = data.keys.map((key) => key.name).filter((name) => !(name in slice));
  const isScattered =
    !traced &&
    data.keys.some((key) => key.isTyped && !names.includes(key.name) && free.includes(key.name));
  const notes = [
    !traced && "Each tile is a stored case.",
    isScattered && "They differ in other keys too.",
    time !== null &&
      !isSameTime(time, asked ?? NaN) &&
      `${timeInWords(time, data.isPhysical)} is the nearest time that they share.`,
  ];
  return {
    sheet: traced
      ? { ...traced.sheet, ranges: traced.ranges, tiles: [], solved: unpack(traced.sheet.solved) }
      : tiled(data, cases, { ...question, time }, members),
    isDone: true,
    count: members.length,
    time,
    note: notes.filter(Boolean).join(" "),
    identity: slice,
    free,
    columns: names.map((column) => ({
      column,
      size: data.keys.find((key) => key.name === column)?.size ?? 1,
    })),
  };
}

/**
 * @param {Cases} cases
 * @param {Texts} slice
 */
export function membersOf(cases, slice) {
  const fixed = Object.entries(slice);
  return cases.all.filter((index) =>
    fixed.every(([name, text]) => cases.texts[index][name] === text),
  );
}

/**
 * @param {Cases} cases
 * @param {MapAxis[]} axes
 * @returns {(index: number) => Pair} in shares
 */
export function placer(cases, axes) {
  const [x, y] = axes.map((axis) => makeScale(axis));
  return (index) => [
    x.at(cases.numbers[axes[0].key][index]),
    y.at(cases.numbers[axes[1].key][index]),
  ];
}

/**
 * The box of each place: its cell of a grid, or a spot. Cases that share a place divide it.
 * @param {Pair[]} places
 * @returns {{ from: Pair, to: Pair }[]}
 */
export function boxesAt(places) {
  const lines = [0, 1].map((axis) =>
    [...new Set(places.map((place) => place[axis]))].sort((a, b) => a - b),
  );
  const groups = new Map(places.map((place) => [String(place), { count: 0, taken: 0 }]));
  const groupOf = (/** @type {Pair} */ place) =>
    groups.get(String(place)) ?? { count: 0, taken: 0 };
  places.forEach((place) => groupOf(place).count++);
  const isGrid = groups.size === lines[0].length * lines[1].length;

  return places.map((place) => {
    const [across, up] = place.map((at, axis) => {
      const line = lines[axis];
      if (!isGrid || line.length === 1) return [at - SPOT / 2, at + SPOT / 2];
      const index = line.indexOf(at);
      return [
        (at + (line[index - 1] ?? at - 2 * SPOT)) / 2,
        (at + (line[index + 1] ?? at + 2 * SPOT)) / 2,
      ];
    });
    const group = groupOf(place);
    const width = (across[1] - across[0]) / group.count;
    const left = across[0] + width * group.taken++;
    return { from: [left, up[0]], to: [left + width, up[1]] };
  });
}

/**
 * @param {StoredData} data
 * @param {Cases} cases
 * @param {MapQuestion} question whose time is one of `data.times`
 * @param {number[]} members
 * @returns {Sheet}
 */
function tiled(data, cases, { axes, quantity, time }, members) {
  const clock = cases.history[unitsOf(data.isPhysical).clock];
  /** @param {number} index */
  function valueOf(index) {
    if (data.cases[index].hasFailed) return Infinity;
    if (time === null) return cases.summary[quantity.column][index];
    const [start, end] = data.cases[index].history;
    const row = clock.subarray(start, end).findIndex((own) => isSameTime(own, time));
    return row < 0 ? NaN : cases.history[quantity.column][start + row];
  }

  const placeOf = placer(cases, axes);
  const shown = members.filter((index) => placeOf(index).every(Number.isFinite));
  const boxes = boxesAt(shown.map(placeOf));
  const tiles = shown.map((index, order) => ({
    ...boxes[order],
    value: valueOf(index),
    point: cases.point(index),
    isInvalid: data.cases[index].isInvalid,
  }));
  /** @type {(tile: { from: Pair, to: Pair }) => Pair[]} */
  const outline = ({ from, to }) => [from, [to[0], from[1]], to, [from[0], to[1]]];
  return {
    ranges: axes,
    picture: null,
    tiles,
    colours: data.colours[quantity.id]?.[time === null ? 0 : data.times.indexOf(time)] ?? null,
    lines: [],
    absent: tiles.filter((tile) => Number.isNaN(tile.value)).map(outline),
    failed: tiles.filter((tile) => tile.value === Infinity && !tile.isInvalid).map(outline),
    invalid: tiles.filter((tile) => tile.isInvalid).map(outline),
    solved: shown.flatMap((index, order) => [...placeOf(index), tiles[order].value]),
    absence: time === null ? "no value" : "no value stored at this time",
    isComplete: true,
  };
}
