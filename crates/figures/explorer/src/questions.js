// What a view needs to be drawn, and whether the page has that yet.

import { INK } from "./colours.js";
import { quantityOf } from "./names.js";
import { remembered } from "./nodes.js";
import { axesOf } from "./view.js";

// Each change of the state asks for both, and most changes leave the view as it is.
export const mapQuestion = remembered(ofMap);
export const sceneQuestion = remembered(ofScene);

/**
 * It stays the same while the case moves over the map.
 * @param {View} view
 * @param {Source} source
 * @returns {MapQuestion}
 */
function ofMap(view, source) {
  const quantity = quantityOf(source, view.quantity);
  return {
    slice: source.slice(view.point, [view.x, view.y]),
    axes: axesOf(view, source),
    quantity,
    time: quantity.isTimed ? view.time : null,
    isPhysical: view.isPhysical,
  };
}

/**
 * @param {View} view
 * @param {Source} source
 * @returns {SceneQuestion}
 */
function ofScene(view, source) {
  return {
    points: [view.point, ...view.kept.map((own) => own.point)],
    colours: [INK, ...view.kept.map((own) => source.palette.series[own.colour])],
    time: view.time,
    curve: quantityOf(source, view.curve),
    isPhysical: view.isPhysical,
  };
}

/**
 * @template Question
 * @param {Answer<Question, unknown> | null} answer
 * @param {Question} question
 */
export function answers(answer, question) {
  return JSON.stringify(answer?.question) === JSON.stringify(question);
}
