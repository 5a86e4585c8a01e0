// The chosen case: the answer in a sentence, the fracture, and its history. All are of one answer.

import { dragging, svg } from "./chart.js";
import { button, dropDown, measured } from "./controls.js";
import { fractureMarks } from "./fracture-chart.js";
import { historyBox, historyMarks, stopsOf, timeExtent, valueInWords } from "./history-chart.js";
import { fullName, quantitiesOf } from "./names.js";
import { node } from "./nodes.js";
import { timeInWords, unitsOf } from "./numbers.js";
import { answers, sceneQuestion } from "./questions.js";
import { makeScale } from "./scale.js";
import { causesInWords, eventsInWords, sentence } from "./sentence.js";
import { stopAt } from "./time-line.js";

/** @param {Context} context */
export function casePanel(context) {
  const { state, source, actions } = context;
  const { view, scene } = state;
  const curves = quantitiesOf(source, view.isPhysical).filter((quantity) => quantity.isTimed);
  const choices = curves.map(({ id, words, unit, group }) => ({
    text: id,
    words: unit.includes("_") ? `${words} (${unit})` : words,
    group,
  }));
  const frame = scene?.value?.moment?.frame;
  const present = scene?.value?.moment?.state[scene.question.curve.column];
  return node(
    "section",
    {
      id: "case-panel",
      class: `panel ${scene?.value?.frameTimes?.length === 0 ? "without-shape" : ""}`,
      "aria-label": "The result",
      "aria-busy": String(!answers(scene, sceneQuestion(view, source))),
    },
    node(
      "div",
      {
        id: "words",
        class: "answer",
        "aria-live": state.isPlaying || state.isDragging ? "off" : "polite",
      },
      words(context),
    ),
    node(
      "div",
      { class: "row" },
      heading(
        "The fracture",
        "frame-time",
        frame && ` at ${timeInWords(frame.time, scene.question.isPhysical)}`,
      ),
      node("span", { class: "status" }, "Solving…"),
      button("Opening", () => actions.showPressure(false), {
        class: "small",
        "aria-pressed": String(!view.showsPressure),
        "aria-label": "Draw the opening",
      }),
      button("Pressure", () => actions.showPressure(true), {
        class: "small",
        "aria-pressed": String(view.showsPressure),
        "aria-label": "Draw the pressure",
      }),
    ),
    measured(context, "fracture", (size) => fracture(context, size)),
    node(
      "div",
      { class: "row" },
      heading(
        "Its history",
        "present",
        scene && present !== undefined && ` · now ${valueInWords(scene.question.curve, present)}`,
      ),
      dropDown(view.curve, choices, actions.showCurve, {
        id: "curve",
        "aria-label": "The quantity of the history",
      }),
    ),
    measured(context, "history", (size) => history(context, size)),
  );
}

/**
 * @param {string} title
 * @param {string} id of its remark
 * @param {Child} remark
 */
function heading(title, id, remark) {
  return node(
    "h2",
    { class: "grow answer" },
    title,
    remark && node("span", { id, class: "soft" }, remark),
  );
}

/**
 * @param {State} state
 * @param {Size} size
 * @returns {Child[] | undefined}
 */
export function fractureOf({ scene, view }, size) {
  const moment = scene?.value?.moment;
  if (!scene?.value || !moment?.frame) return undefined;
  const { isPhysical } = scene.question;
  const holeRadius =
    scene.value.cases[0].summary?.[isPhysical ? "borehole_radius_m" : "borehole_radius_ratio"] || 0;
  return fractureMarks(
    moment,
    moment.frame,
    { isPhysical, showsPressure: view.showsPressure, holeRadius },
    size,
  );
}

/**
 * @param {Context} context
 * @returns {Child[]}
 */
function words({ state: { scene, view }, source, actions }) {
  if (!scene) return [node("p", { class: "soft" }, "Solving…")];
  const { points, isPhysical } = scene.question;
  const texts = source.texts(points[0]);
  const name = fullName(source, isPhysical, texts);
  const own = scene.value?.cases[0];
  const moment = scene.value?.moment;
  const count = own?.cautions?.length ?? 0;
  const nameRow = node(
    "div",
    { class: "row" },
    node("span", { id: "name", class: "soft grow one-line", title: name }, name),
    own &&
      button(
        count ? `${count} ${count === 1 ? "caution" : "cautions"}` : "Details",
        actions.report,
        { class: `small ${count ? "caution" : ""}` },
      ),
  );
  if (!own || !moment) {
    const cause = scene.error
      ? `There is no result: ${scene.error} `
      : `${own?.isInvalid ? "This case is impossible" : "The solver failed on this case"}: ${own?.failure}`;
    return [
      nameRow,
      node(
        "p",
        { id: "sentence", class: "problem" },
        cause,
        scene.mayPass && button("Try again", actions.askAgain, { class: "small" }),
      ),
    ];
  }
  const summary = own.summary ?? {};
  const groups = scene.value?.groups;
  return [
    nameRow,
    node(
      "p",
      { id: "sentence" },
      sentence(moment, summary, isPhysical, texts.geometry === "radial"),
    ),
    node("p", { id: "causes", class: "soft" }, causesInWords(moment.causes)),
    node(
      "p",
      { id: "events", class: "soft" },
      eventsInWords(moment, own, isPhysical),
      " ",
      groups &&
        button(
          "Place it on the diagram",
          () => actions.visit(groups.point, { time: groups.time, isLinearTime: view.isLinearTime }),
          {
            class: "small",
          },
        ),
    ),
  ];
}

/**
 * @param {Context} context
 * @param {Size} size
 */
function fracture({ state, actions }, size) {
  const marks = fractureOf(state, size);
  if (marks)
    return svg(
      size,
      { class: "answer", role: "img", "aria-label": "The fracture, its cohesive zone and its lag" },
      marks,
    );
  const scene = state.scene?.value;
  if (!state.scene || !scene?.moment) return undefined;
  const { isPhysical } = state.scene.question;
  if (!scene.frameTimes)
    return node("p", { class: "soft" }, "The solver could not give its shape at this time.");
  if (scene.frameTimes.length === 0)
    return node(
      "p",
      { class: "soft" },
      "Its shape is not stored. For that, the sweep needs profiles_at.",
    );
  const stops = scene.frameTimes
    .slice(0, 12)
    .map((time) =>
      button(timeInWords(time, isPhysical), () => actions.setTime(time), { class: "small" }),
    );
  return node("p", { class: "soft row" }, "Its shape is stored only at:", stops);
}

/**
 * @param {Context} context
 * @param {Size} size
 */
function history({ state: { scene, view }, actions }, size) {
  const value = scene?.value;
  if (!scene || !value || value.cases.every((own) => own.failure)) return undefined;
  const box = historyBox(size);
  const x = makeScale(timeExtent(stopsOf(value), view.isLinearTime), box.left, box.right);
  const attributes = {
    class: "answer",
    role: "img",
    "aria-label": `${scene.question.curve.words} against time, in ${unitsOf(scene.question.isPhysical).time}`,
    ...dragging(actions, ([pixel]) => actions.setTime(stopAt(value, x, pixel) ?? view.time)),
  };
  return svg(size, attributes, historyMarks(scene.question, value, view.isLinearTime, size));
}
