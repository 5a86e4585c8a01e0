// The one time of the page, over the stages of the chosen case.

import { dragging, line, svg, text, widthOf } from "./chart.js";
import { INK, SOFT } from "./colours.js";
import { button, measured, textBox } from "./controls.js";
import { stopsOf, timeExtent } from "./history-chart.js";
import { cheapest } from "./lists.js";
import { STAGES } from "./names.js";
import { node } from "./nodes.js";
import { format, timeInWords, unitsOf } from "./numbers.js";
import { makeScale, ticks } from "./scale.js";

/** How many stops each key moves by. */
const STEPS = new Map(
  Object.entries({
    ArrowLeft: -1,
    ArrowDown: -1,
    ArrowRight: 1,
    ArrowUp: 1,
    PageDown: -10,
    PageUp: 10,
    Home: -Infinity,
    End: Infinity,
  }),
);

/** @param {Context} context */
export function timeLine(context) {
  const { state, actions } = context;
  const { time, isPhysical, isLinearTime } = state.view;
  return node(
    "footer",
    { class: "row" },
    button(state.isPlaying ? "Pause" : "▶ Play", actions.togglePlay, { id: "play" }),
    textBox(format(time, 6), actions.typeTime, { id: "time", "aria-label": "Time" }),
    node("span", {}, unitsOf(isPhysical).time),
    button("Linear time", actions.toggleLinearTime, {
      class: "small",
      "aria-pressed": String(isLinearTime),
      title: "A linear clock, in place of a logarithmic one",
    }),
    measured(context, "time-line", (size) => bar(context, size)),
  );
}

/**
 * Each stage that a run has, from the time at which it starts to that at which it ends.
 * @param {Row} summary
 * @param {boolean} isPhysical
 * @returns {{ stage: number, from: number, to: number }[]} with stage 0 for a tip that has no stages
 */
export function stageSpans(summary, isPhysical) {
  const { seconds } = unitsOf(isPhysical);
  const end = summary[`final_time${seconds}`];
  if (!(end > 0)) return [];
  if (!(summary.final_stage > 0)) return [{ stage: 0, from: 0, to: end }];
  const third = summary[`t_small_scale${seconds}`] || (summary.final_stage === 3 ? 0 : end);
  const second = summary[`t_nucleation${seconds}`] || (summary.final_stage > 1 ? 0 : end);
  const starts = [0, Math.min(second, third), third, end];
  return [1, 2, 3]
    .map((stage) => ({ stage, from: starts[stage - 1], to: starts[stage] }))
    .filter(({ from, to }) => from < to);
}

/**
 * @param {Scene} scene
 * @param {Scale} scale
 * @param {number} pixel
 */
export function stopAt(scene, scale, pixel) {
  return cheapest(stopsOf(scene), (time) => Math.abs(scale.at(time) - pixel));
}

/**
 * @param {Context} context
 * @param {Size} size
 */
function bar({ state, source, actions }, size) {
  const scene = state.scene?.value;
  if (!state.scene || !scene || stopsOf(scene).length === 0) return undefined;
  const { isPhysical } = state.scene.question;
  const { time, isLinearTime } = state.view;
  const extent = timeExtent(stopsOf(scene), isLinearTime);
  const [left, right] = [14, size.width - 14];
  const x = makeScale(extent, left, right);
  const at = (/** @type {number} */ own) => Math.min(right, Math.max(left, x.at(own)));

  const spans = stageSpans(scene.cases[0].summary ?? {}, isPhysical);
  const parts = spans.map(({ stage, from, to }) => {
    const { name, meaning } = STAGES[stage - 1] ?? {
      name: "A sharp tip",
      meaning: "it has no stages",
    };
    const names = [
      `${stage ? "Stage " : ""}${name} · ${meaning}`,
      `${name} · ${meaning}`,
      `Stage ${name}`,
      name,
    ];
    return band(
      at(from),
      at(to),
      stage === 1 || stage === 2 ? source.palette.stages[stage - 1] : "#dfe3ea",
      names,
    );
  });
  const afterwards =
    spans.length > 0 &&
    band(at(spans[spans.length - 1].to), right, "none", ["the run has ended", "ended"]);
  const marks = ticks(extent, (right - left) / 60).flatMap(({ value, label }) => [
    line(
      [
        [x.at(value), 34],
        [x.at(value), 39],
      ],
      SOFT,
    ),
    text(x.at(value), 52, label, { fill: SOFT }),
  ]);
  const frames = (scene.frameTimes ?? []).map((own) =>
    node(
      "circle",
      { cx: at(own), cy: 34, r: 3.5 },
      node("title", {}, "The fracture is stored at this time"),
    ),
  );

  return svg(
    size,
    {
      role: "slider",
      tabindex: 0,
      "aria-label": "Time line",
      "aria-valuemin": extent.from,
      "aria-valuemax": extent.to,
      "aria-valuenow": time,
      "aria-valuetext": timeInWords(time, isPhysical),
      ...dragging(actions, ([pixel]) => actions.setTime(stopAt(scene, x, pixel) ?? time)),
      /** @param {KeyboardEvent} event */
      onkeydown(event) {
        const steps = STEPS.get(event.key);
        if (steps === undefined) return;
        event.preventDefault();
        actions.stepTime(steps);
      },
    },
    [
      node("g", { class: "stages" }, parts, afterwards),
      node("g", {}, marks),
      node("g", {}, frames),
      node("rect", {
        class: "now",
        x: at(time) - 2.5,
        y: 0,
        width: 5,
        height: 39,
        rx: 2.5,
        fill: INK,
      }),
    ],
  );
}

/**
 * @param {number} from
 * @param {number} to
 * @param {string} fill
 * @param {string[]} names of which it shows the first that fits
 */
function band(from, to, fill, names) {
  const name = names.find((own) => widthOf(own) + 8 < to - from);
  return (
    to > from &&
    node(
      "g",
      {},
      node("title", {}, names[0]),
      node("rect", { x: from, y: 5, width: to - from, height: 29, fill, stroke: "#cfd4dc" }),
      name && text(from + 6, 24, name, { "text-anchor": "start" }),
    )
  );
}
