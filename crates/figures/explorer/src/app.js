// The one state, and what follows from each change of it: the questions, the address and the drawn page.

import { makeActions, messageOf, viewFrom } from "./actions.js";
import { makeWriter } from "./address.js";
import { stopsOf } from "./history-chart.js";
import { makeLane } from "./lane.js";
import { create, patch } from "./nodes.js";
import { page } from "./page.js";
import { answers, mapQuestion, sceneQuestion } from "./questions.js";
import { opened, stopAfter } from "./view.js";

/** Play shows each time for at least this long. */
const FRAME_MS = 70;
/** A change waits this long for its answers, so that quick ones are drawn with it in one frame. */
const PATIENCE_MS = 50;

/** @param {Source} source */
export function start(source) {
  /** @type {State} */
  let state = {
    scene: null,
    map: null,
    draft: {},
    sizes: {},
    hover: null,
    isDragging: false,
    ...fromAddress(source),
  };
  let addressed = state.view;
  let isDrawDue = false;
  let patience = 0;
  let isStepDue = false;

  const scenes = makeLane(source.scene, (scene) => set({ scene }));
  // Until a new map has something to draw, the last one stays.
  const maps = makeLane(source.map, (map) =>
    map.value?.sheet === null ? undefined : set({ map }),
  );
  const address = makeWriter((hash) => hash !== location.hash && history.pushState(null, "", hash));
  const askAgain = () => [scenes, maps].forEach((lane) => lane.askAgain());
  const actions = makeActions({ get: () => state, set, askAgain }, source);

  let drawn = page({ state, source, actions });
  const root = /** @type {ChildNode} */ (document.body.appendChild(create(drawn)));

  /** @param {Partial<State>} changes */
  function set(changes) {
    state = { ...state, ...changes };
    const ofScene = sceneQuestion(state.view, source);
    const ofMap = mapQuestion(state.view, source);
    scenes.want(ofScene);
    maps.want(ofMap);
    const hasScene = answers(state.scene, ofScene);
    if (state.view !== addressed && !state.isDragging && !state.isPlaying) {
      addressed = state.view;
      address.write(state.view);
    }
    if (state.isPlaying && !isStepDue && hasScene) {
      isStepDue = true;
      setTimeout(playOn, FRAME_MS);
    }
    if (hasScene && answers(state.map, ofMap)) drawSoon();
    else patience ||= setTimeout(drawSoon, PATIENCE_MS);
  }

  function drawSoon() {
    clearTimeout(patience);
    patience = 0;
    if (!isDrawDue) requestAnimationFrame(draw);
    isDrawDue = true;
  }

  function draw() {
    isDrawDue = false;
    const before = drawn;
    drawn = page({ state, source, actions });
    patch(root, before, drawn);
  }

  function playOn() {
    isStepDue = false;
    if (!state.isPlaying) return;
    const time = stopAfter(stopsOf(state.scene?.value), state.view.time, 1);
    set({ view: { ...state.view, time }, isPlaying: time !== state.view.time });
  }

  addEventListener("popstate", () => {
    address.cancel();
    const changes = fromAddress(source);
    addressed = changes.view;
    set(changes);
  });
  set({});
}

/**
 * An address that cannot be read gives the opening view, and says why.
 * @param {Source} source
 */
function fromAddress(source) {
  const start = {
    view: opened(source.opening, source),
    problem: "",
    isPlaying: false,
    dialog: null,
  };
  try {
    return location.hash.length > 1 ? { ...start, view: viewFrom(location.hash, source) } : start;
  } catch (error) {
    return { ...start, problem: `${messageOf(error)} This is the opening view instead.` };
  }
}
