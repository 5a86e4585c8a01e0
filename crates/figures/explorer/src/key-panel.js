// The keys of the chosen case, and the cases that are kept beside it.

import { button, dropDown, keyControl, taking } from "./controls.js";
import { valueAt, valueInWords } from "./history-chart.js";
import { grouped } from "./lists.js";
import { fullName, keyNamed, nameBeside, phrases } from "./names.js";
import { node } from "./nodes.js";
import { format, splitUnit, unitsOf } from "./numbers.js";
import { answers, sceneQuestion } from "./questions.js";
import { digitsOf, makeScale, textAt } from "./scale.js";
import { MAIN_KEYS, mayKeep, rangeOf } from "./view.js";

const MAIN_GROUP = "This case";
const SLIDER_STEPS = 120;

/** @param {Context} context */
export function keyPanel(context) {
  const { state, source, actions } = context;
  const { view } = state;
  const texts = source.texts(view.point);
  const keys = source
    .keys(view.isPhysical)
    .filter((key) => !key.isDerived && (key.isUsual || texts[key.name]));
  const hasSlider = (/** @type {Key} */ key) =>
    !key.choices?.length &&
    Boolean(texts[key.name]) &&
    ([view.x, view.y].includes(key.name) || MAIN_KEYS.has(key.name));
  const main = keys.filter((key) => key.group === MAIN_GROUP || hasSlider(key));
  const others = keys.filter((key) => !main.includes(key));
  const form = { prefix: "key", hasUnits: view.isPhysical };
  /** @param {Key} key */
  const control = (key) =>
    keyControl(key, texts[key.name] ?? "", (text) => actions.setText(key.name, text), form);

  const groupsOfGiven = phrases(source, view.isPhysical, texts).map(
    ({ name }) => keyNamed(source, view.isPhysical, name).group,
  );
  const groups = grouped(others, (key) => key.group).map(([group, own]) => {
    const given = groupsOfGiven.filter((other) => other === group);
    const gist = given.length === 0 ? "defaults" : `${given.length} given`;
    return node(
      "details",
      { key: group },
      node("summary", {}, group, node("span", { class: "soft" }, ` · ${gist}`)),
      own.map(control),
    );
  });
  return node(
    "section",
    { id: "keys", class: "panel", "aria-label": "The case" },
    node("h2", {}, MAIN_GROUP),
    source.examples.length > 0 && examples(context, texts),
    node(
      "div",
      {},
      main.map((key) =>
        node(
          "div",
          { key: key.name },
          control(key),
          hasSlider(key) && slider(context, key, texts[key.name] ?? ""),
        ),
      ),
    ),
    node("h2", {}, "Compared with"),
    node(
      "ul",
      { id: "kept" },
      view.kept.map((_, index) => keptCase(context, index)),
    ),
    node(
      "div",
      {},
      button("Keep this case", actions.keep, {
        id: "keep",
        "aria-disabled": String(!mayKeep(view)),
      }),
    ),
    node("div", { class: "groups" }, groups),
  );
}

/**
 * @param {Context} context
 * @param {Texts} texts of the chosen case
 */
function examples({ source, actions }, texts) {
  const choices = source.examples.map((point, index) => ({
    text: String(index),
    words: source.texts(point).label,
  }));
  const chosen = choices.find((choice) => choice.words === texts.label)?.text ?? "";
  const take = (/** @type {string} */ index) =>
    index && actions.visit(source.examples[Number(index)]);
  return dropDown(chosen, [{ text: "", words: "Go to a named case…" }, ...choices], take, {
    id: "examples",
    "aria-label": "Named cases",
  });
}

/**
 * @param {Context} context
 * @param {Key} key
 * @param {string} text
 */
function slider({ state, source, actions }, key, text) {
  const range = rangeOf(state.view, source, key.name);
  const scale = makeScale(range, 0, SLIDER_STEPS);
  const place = scale.at(Number(splitUnit(text).number));
  const digits = digitsOf(range);
  const ends =
    MAIN_KEYS.get(key.name)?.ends ?? [range.from, range.to].map((end) => format(end, digits));
  const input = node("input", {
    type: "range",
    max: SLIDER_STEPS,
    value: Math.round(Math.min(SLIDER_STEPS, place > 0 ? place : 0)),
    "aria-label": `${key.words}, as a slider`,
    "aria-valuetext": text,
    oninput: taking((step) => actions.slide(key.name, textAt(range, Number(step) / SLIDER_STEPS))),
    onchange: () => actions.setDragging(false),
    onpointerup: () => actions.setDragging(false),
  });
  return node(
    "div",
    {},
    input,
    node(
      "div",
      { class: "ends" },
      ends.map((words) => node("span", {}, words)),
    ),
  );
}

/**
 * With its value at the time shown, once the answer is of this view.
 * @param {Context} context
 * @param {number} index
 */
function keptCase({ state, source, actions }, index) {
  const { view, scene } = state;
  const { point, colour } = view.kept[index];
  const texts = source.texts(point);
  const question = sceneQuestion(view, source);
  const own = answers(scene, question) ? scene?.value?.cases[index + 1] : undefined;
  const now = scene?.value?.moment?.state[unitsOf(view.isPhysical).clock] ?? NaN;
  const result = own && resultAt(own, now, question.curve);
  const name = nameBeside(source, view.isPhysical, texts, source.texts(view.point));
  return node(
    "li",
    { key: colour, class: "row", title: fullName(source, view.isPhysical, texts) },
    node("span", { class: "swatch", style: `background: ${source.palette.series[colour]}` }),
    node(
      "span",
      { class: "grow clipped" },
      node("span", { class: "name" }, name),
      result && node("span", { class: "soft" }, ` · ${result}`),
    ),
    button("✕", () => actions.remove(colour), { class: "small", "aria-label": `Remove ${name}` }),
  );
}

/**
 * @param {SceneCase} own
 * @param {number} time
 * @param {Quantity} curve
 */
function resultAt(own, time, curve) {
  if (own.failure) return `not solved: ${own.failure}`;
  const value = valueAt(own, time);
  if (Number.isFinite(value)) return valueInWords(curve, value);
  return Array.from(own.times ?? []).every((row) => row < time) && "its run has ended";
}
