// Cases from the solver behind the page. A point is the text of each of its keys.

import { unpack } from "./numbers.js";
import { textAt } from "./scale.js";

/** The arrow keys cross the map in this many steps. */
const STEPS = 32;
const PAUSE_MS = 25;

/**
 * @typedef {Pick<Source, "palette" | "opening" | "examples" | "tests" | "landmarks" | "quantities">} Shared
 * @param {Shared & { keys: { scaled: Key[], physical: Key[] } }} data
 * @returns {Source}
 */
export function makeSource(data) {
  return {
    ...data,
    about: "Every case is solved as you look.",
    linkStart: "hfsweep explore --view ",
    keys: (isPhysical) => (isPhysical ? data.keys.physical : data.keys.scaled),
    texts: (point) => point,
    withText(point, name, text) {
      const rivals = text
        ? (data.keys.physical.find((key) => key.name === name)?.rivals ?? [])
        : [];
      return changed(point, { ...without(rivals), [name]: text });
    },
    picked,
    stepped(point, axes, from, direction) {
      const moving = axes.filter((_, index) => direction[index] !== 0);
      const to = from
        .map((share, index) => share + direction[index] / STEPS)
        .filter((_, index) => direction[index] !== 0);
      return picked(point, moving, to);
    },
    slice: (point, axes) => changed(point, without(axes)),
    objection: (point) =>
      "case" in point ? "That view is of an offline page: open it in that page's file." : undefined,
    openingOf: (point) => ask("opening", point),
    scene: ({ points, time, curve }) => ask("scene", { points, time, column: curve.column }),
    map,
    report: (point) => ask("report", point),
    sweep: (question) => ask("sweep", forServer(question)),
  };
}

/** @param {string[]} names of keys to take away */
function without(names) {
  return Object.fromEntries(names.map((name) => [name, ""]));
}

/**
 * A case that is changed is no longer the one that had its label.
 * @param {Point} point
 * @param {Texts} changes in which an empty text takes a key away
 * @returns {Point}
 */
function changed(point, changes) {
  const entries = Object.entries({ ...point, ...changes, label: "" });
  return Object.fromEntries(entries.filter(([, text]) => text !== "").sort());
}

/**
 * @param {Point} point
 * @param {MapAxis[]} axes
 * @param {number[]} shares
 */
function picked(point, axes, shares) {
  const texts = axes.map((axis, index) => [
    axis.key,
    textAt(axis, Math.min(1, Math.max(0, shares[index]))),
  ]);
  return changed(point, Object.fromEntries(texts));
}

/**
 * @param {MapQuestion} question
 * @param {AbortSignal} [more]
 * @returns {Promise<MapAnswer>}
 */
async function map(question, more) {
  if (more) await pause(more);
  const answer = await ask(more ? "finer-map" : "map", forServer(question), more);
  /** @type {PackedSheet | null} */
  const packed = answer.sheet;
  if (packed?.picture) await decoded(packed.picture);
  return {
    ...answer,
    sheet: packed && { ...packed, ranges: question.axes, tiles: [], solved: unpack(packed.solved) },
    time: question.time,
    note: answer.refusal ? `Some points are no possible case: ${answer.refusal}` : "",
    free: question.axes.map((axis) => axis.key),
  };
}

/**
 * Refining takes every core, so the page is first left to draw what it has.
 * @param {AbortSignal} signal which ends the pause
 */
function pause(signal) {
  return new Promise((resolve) => {
    setTimeout(resolve, PAUSE_MS);
    signal.addEventListener("abort", resolve);
  });
}

/**
 * A picture that the browser has decoded is drawn in the same frame as its lines.
 * @param {string} address
 */
function decoded(address) {
  return Object.assign(new Image(), { src: address }).decode();
}

/** @param {MapQuestion} question */
function forServer({ slice, axes, quantity, time }) {
  return { slice, axes, column: quantity.column, time };
}

/**
 * @param {string} subject
 * @param {object} question
 * @param {AbortSignal} [signal]
 */
async function ask(subject, question, signal) {
  const request = { method: "POST", body: JSON.stringify(question), signal };
  const reply = await fetch(subject, request).catch(() => undefined);
  if (reply?.ok) return reply.json();
  const words =
    (await reply?.text()) ?? "The solver does not answer. Is “hfsweep explore” still running?";
  throw Object.assign(new Error(words), { mayPass: reply?.status !== 400 });
}
