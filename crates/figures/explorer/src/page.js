// The whole page, as a function of the state.

import { casePanel } from "./case-panel.js";
import { button } from "./controls.js";
import { dialog } from "./dialogs.js";
import { keyPanel } from "./key-panel.js";
import { mapPanel } from "./map-panel.js";
import { node } from "./nodes.js";
import { timeLine } from "./time-line.js";

/** @param {Context} context */
export function page(context) {
  const { state, source, actions } = context;
  return node(
    "div",
    { class: "page" },
    node(
      "header",
      { class: "row" },
      node("h1", {}, "hfsweep"),
      node(
        "p",
        { id: "about", class: "soft grow" },
        "Where does a rough, cohesive hydraulic fracture depart from the classical solution, LHFM? ",
        source.about,
      ),
      source.tests.length > 0 &&
        button(state.view.isPhysical ? "Edit my test" : "Enter my test", actions.enterTest),
      button("Save…", () => actions.open({ kind: "save" })),
      button("Copy this view", actions.copy),
      button("What is this?", () => actions.open({ kind: "help" })),
    ),
    state.problem &&
      node("p", { id: "problem", class: "banner problem", role: "alert" }, state.problem),
    node("main", {}, keyPanel(context), mapPanel(context), casePanel(context)),
    timeLine(context),
    dialog(context),
  );
}
