// What opens over the page.

import { encode } from "./address.js";
import { button, dropDown, keyControl, taking } from "./controls.js";
import { DOWNLOADS } from "./downloads.js";
import { grouped } from "./lists.js";
import { matching, quantitiesOf } from "./names.js";
import { node } from "./nodes.js";

const GLOSSARY = {
  LHFM: "Linear hydraulic fracture mechanics, the classical solution. Its tip is sharp, its walls are smooth, and its fluid reaches the tip. Every case is compared with it.",
  "Cohesive zone":
    "The stretch behind the tip where the rock is breaking, and still pulls the walls together. It starts at the rock's tensile strength, σc, and lets go at the opening w_c.",
  "Dry lag": "The gap between the fluid's front and the tip.",
  "Toughness number, Km":
    "Compares the work of breaking the rock with that of pushing the fluid. Below about 1, viscosity dominates; above about 4, toughness does.",
  "Confinement, σo/σc":
    "The confining stress over the tensile strength: about 0.1 to 1 in a lab, and 10 or more at depth.",
  "Roughness exponent, αe":
    "How steeply rough walls resist the flow as the crack narrows. 0 is smooth, and 2 is the rough wall of Liu and Lecampion.",
  Stages:
    "In stage I the whole crack is cohesive. In stage II the cohesive zone is a large part of it. In stage III the zone is under 5% of its length.",
  "Net pressure": "The fluid's pressure less the confining stress, at the inlet.",
  "t_cm and L_coh":
    "The scales of time and length of the cohesive zone. A fracture is about L_coh long at about t_cm. Enter your test to work in seconds and metres.",
  "Steady tip":
    "The tip of a long fracture that moves at this one's speed, solved by another method. A fracture that is not much longer than its lag differs from it. In stage III it gives the toughness with which a sharp tip would open as this one does.",
  "The change in length":
    "The model's features are added to LHFM one at a time: the lag, the cohesive zone, and the rough walls. Each is credited with the change that it adds.",
  Keyboard:
    "On the map, the arrow keys move the case, Enter keeps it, and + and − zoom. On the time line, the arrow keys, Home and End move the time.",
};

/** @param {Context} context */
export function dialog(context) {
  const own = context.state.dialog;
  if (!own) return undefined;
  const { title, parts } = contents(context, own);
  const attributes = {
    key: own.kind,
    class: own.kind === "test" && "wide",
    "aria-labelledby": "dialog-title",
    onmount: (/** @type {HTMLDialogElement} */ element) => element.showModal(),
    onclose: context.actions.close,
  };
  // Closing it by its own form gives the focus back to what opened it.
  const heading = node(
    "form",
    { method: "dialog", class: "row" },
    node("h2", { id: "dialog-title", class: "grow" }, title),
    node("button", {}, "Close"),
  );
  return node("dialog", attributes, heading, parts);
}

/**
 * @param {Context} context
 * @param {Dialog} own
 * @returns {{ title: string, parts: Child[] }}
 */
function contents(context, own) {
  switch (own.kind) {
    case "help":
      return { title: "What is this?", parts: help(context) };
    case "save":
      return { title: "Save", parts: downloads(context) };
    case "quantities":
      return { title: "Map another quantity", parts: quantities(context, own.search) };
    case "test":
      return { title: "My test", parts: test(context, own.problem) };
    case "copy":
      return { title: "Copy this view", parts: copy(context, own.isCopied, own.problem) };
    case "report":
      return {
        title: "This case in detail",
        parts: [node("p", {}, own.name), node("pre", {}, own.text)],
      };
  }
}

/** @param {Context} context */
function help({ source }) {
  return [
    node(
      "p",
      {},
      "Fluid is pumped into rock, and a fracture grows. Each point of the map is one such fracture. Choose a point to see it, and move along the time line to watch it grow. ",
      source.about,
    ),
    node(
      "dl",
      {},
      Object.entries(GLOSSARY).flatMap(([term, meaning]) => [
        node("dt", {}, term),
        node("dd", {}, meaning),
      ]),
    ),
  ];
}

/** @param {Context} context */
function downloads({ state, actions }) {
  return [
    node("p", {}, "Each picture and table names its cases. The sweep file is for “hfsweep run”."),
    node(
      "p",
      { class: "row" },
      DOWNLOADS.map((download) => button(download.words, () => actions.save(download))),
    ),
    node("p", { class: "problem", role: "alert" }, state.problem),
  ];
}

/**
 * @param {Context} context
 * @param {string} search
 */
function quantities({ state: { view }, source, actions }, search) {
  const found = matching(quantitiesOf(source, view.isPhysical), search);
  /** @param {Quantity} quantity */
  const choice = (quantity) =>
    node(
      "button",
      {
        key: quantity.id,
        "aria-pressed": String(quantity.id === view.quantity),
        onclick: () => actions.showQuantity(quantity),
      },
      quantity.words,
      quantity.unit && ` (${quantity.unit})`,
      node(
        "span",
        { class: "soft" },
        `${quantity.column}, ${quantity.isTimed ? "at the time shown" : "of the whole run"}. ${quantity.description}`,
      ),
    );
  const groups = grouped(found, (quantity) => quantity.group).map(([group, own]) => {
    const attributes = { key: `${group} ${search !== ""}`, open: search !== "" };
    return node(
      "details",
      attributes,
      node("summary", {}, group, node("span", { class: "soft" }, ` · ${own.length}`)),
      own.map(choice),
    );
  });
  const type = taking((text) => actions.open({ kind: "quantities", search: text }));
  return [
    node(
      "p",
      { class: "row" },
      node("input", {
        type: "search",
        class: "grow",
        autofocus: true,
        placeholder: "Search",
        "aria-label": "Search",
        value: search,
        oninput: type,
      }),
    ),
    node(
      "form",
      { method: "dialog", class: "choices" },
      groups,
      found.length === 0 && node("p", { class: "soft" }, "No quantity has those words."),
    ),
  ];
}

/**
 * @param {Context} context
 * @param {string} problem
 */
function test({ state: { draft }, source, actions }, problem) {
  const keys = source.keys(true).filter((key) => key.isUsual || draft[key.name]);
  /** @param {Key} key */
  const control = (key) =>
    keyControl(key, draft[key.name] ?? "", (text) => actions.draft(key.name, text), {
      prefix: "test",
      hasUnits: true,
    });
  const groups = grouped(keys, (key) => key.group).map(([group, own]) =>
    node("section", {}, node("h3", {}, group), own.map(control)),
  );
  const starts = [
    { text: "", words: "Start from…" },
    { text: "blank", words: "An empty form" },
    ...source.tests.map((point, index) => ({ text: String(index), words: point.label })),
  ];
  const startFrom = (/** @type {string} */ index) =>
    actions.startDraft(source.tests[Number(index)] ?? {});
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    actions.solveTest();
  };
  return [
    node(
      "p",
      { class: "row" },
      node(
        "span",
        { class: "grow" },
        "A bare number is in the unit shown, and you may type any other, such as 2 bbl/min. In the pump’s lines, write each unit. An empty key has the default that is shown in it.",
      ),
      dropDown("", starts, startFrom, { id: "tests", "aria-label": "Start from an example" }),
    ),
    node(
      "form",
      { onsubmit },
      node("div", { class: "columns" }, groups),
      node(
        "div",
        { class: "row submit" },
        node("button", { class: "primary" }, "Solve my test"),
        node("span", { id: "test-problem", class: "problem grow", role: "alert" }, problem),
      ),
    ),
  ];
}

/**
 * @param {Context} context
 * @param {boolean} isCopied
 * @param {string} problem
 */
function copy({ state, source, actions }, isCopied, problem) {
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    actions.paste(
      String(new FormData(/** @type {HTMLFormElement} */ (event.currentTarget)).get("view")),
    );
  };
  return [
    node(
      "p",
      {},
      isCopied ? "This is now on your clipboard. " : "Copy this text. ",
      "It holds the whole view and no secret, so you can keep it or send it to a colleague.",
    ),
    node(
      "p",
      {},
      node("textarea", {
        id: "link",
        rows: 5,
        readonly: true,
        "aria-label": "This view",
        value: source.linkStart + encode(state.view),
      }),
    ),
    node(
      "form",
      { onsubmit },
      node("h3", {}, node("label", { for: "pasted" }, "Open a view that was copied")),
      node(
        "p",
        { class: "row" },
        node("input", {
          id: "pasted",
          name: "view",
          type: "text",
          class: "grow",
          autocomplete: "off",
          placeholder: "Paste it here",
        }),
        node("button", {}, "Open"),
      ),
      node("p", { class: "problem", role: "alert" }, problem),
    ),
  ];
}
