// Buttons, boxes and lists, and the control of one key.

import { grouped } from "./lists.js";
import { node } from "./nodes.js";
import { splitUnit } from "./numbers.js";

/** @typedef {Record<string, unknown>} Attributes */

/**
 * @param {Child} words
 * @param {() => unknown} act
 * @param {Attributes} [attributes]
 */
export function button(words, act, attributes = {}) {
  return node("button", { type: "button", onclick: () => act(), ...attributes }, words);
}

/**
 * A handler that hands on the value of its control.
 * @param {(text: string) => unknown} take
 * @returns {(event: Event) => void}
 */
export function taking(take) {
  return (event) => void take(/** @type {HTMLInputElement} */ (event.currentTarget).value);
}

/**
 * @param {string} value
 * @param {(text: string) => unknown} take
 * @param {Attributes} attributes
 */
export function textBox(value, take, attributes) {
  return node("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: "false",
    value,
    onchange: taking(take),
    ...attributes,
  });
}

/**
 * @param {string} value
 * @param {{ text: string, words: string, group?: string }[]} choices
 * @param {(text: string) => unknown} take
 * @param {Attributes} attributes
 */
export function dropDown(value, choices, take, attributes) {
  const options = grouped(choices, (choice) => choice.group).flatMap(([group, members]) => {
    const own = members.map(({ text, words }) => node("option", { value: text }, words));
    return group ? [node("optgroup", { label: group }, own)] : own;
  });
  return node("select", { value, onchange: taking(take), ...attributes }, options);
}

/**
 * A box that the layout sizes, and whose chart is drawn at that size.
 * @param {Context} context
 * @param {string} id
 * @param {(size: Size) => Child} draw
 */
export function measured({ state, actions }, id, draw) {
  const size = state.sizes[id];
  return node("div", { id, class: "chart", onmount: actions.measure }, size && draw(size));
}

/**
 * What a key's value becomes when `typed` is entered. A bare number takes the unit that is shown beside it.
 * @param {Key} key
 * @param {string} before
 * @param {string} typed
 */
export function entered(key, before, typed) {
  const text = typed.trim();
  const isBare = text !== "" && Number.isFinite(Number(text));
  return isBare ? `${text} ${unitOf(key, before)}`.trim() : text;
}

/**
 * A row with the name of `key`, its value and its unit. An empty one shows its default.
 * @param {Key} key
 * @param {string} text
 * @param {(text: string) => unknown} take
 * @param {{ prefix: string, hasUnits: boolean }} form
 */
export function keyControl(key, text, take, { prefix, hasUnits }) {
  const id = `${prefix}-${key.name}`;
  const label = node(
    "label",
    { for: id },
    key.words,
    " ",
    node("span", { class: "soft" }, key.symbol),
  );
  /** @type {(kind: string, controls: Child[]) => PageNode} */
  const row = (kind, controls) =>
    node(
      "div",
      { key: id, class: `key ${kind}`, title: `${key.name}${key.help && `: ${key.help}`}` },
      label,
      controls,
    );
  const kind = hasUnits ? "has-units" : "";

  if (key.choices?.length) {
    const choices = key.fallback
      ? [{ text: "", words: `(${key.fallback})` }, ...key.choices]
      : key.choices;
    const own = choices.some((choice) => choice.text === text) ? [] : [{ text, words: text }];
    return row(kind, [dropDown(text, [...choices, ...own], take, { id })]);
  }
  if (key.kind === "rows") {
    const placeholder = `Steady. Or a time and a rate on each line:\n${key.example}`;
    return row("wide", [
      node("textarea", {
        id,
        rows: 4,
        placeholder,
        value: text,
        onchange: taking((rows) => take(rows.trim())),
      }),
    ]);
  }
  const box = textBox(splitUnit(text).number, (typed) => take(entered(key, text, typed)), {
    id,
    placeholder: key.fallback,
  });
  return row(kind, [box, node("span", { class: "unit" }, unitOf(key, text))]);
}

/**
 * @param {Key} key
 * @param {string} text
 */
function unitOf(key, text) {
  return (
    splitUnit(text).unit ||
    (Number.isFinite(Number(text || NaN)) ? "" : splitUnit(key.example).unit)
  );
}
