// What the user can do. Each action reads the present state, and changes it in one step.

import { decode, encode } from "./address.js";
import { stopsOf } from "./history-chart.js";
import { fullName } from "./names.js";
import { parseTime } from "./numbers.js";
import * as views from "./view.js";

/**
 * @param {{ get: () => State, set: (changes: Partial<State>) => void, askAgain: () => void }} store
 * @param {Source} source
 */
export function makeActions({ get, set, askAgain }, source) {
  let visits = 0;

  /**
   * @param {(view: View) => View} change which may throw, with words for the user
   * @param {Partial<State>} [more]
   */
  function look(change, more = {}) {
    try {
      set({ view: change(get().view), problem: "", ...more });
    } catch (error) {
      set({ problem: messageOf(error) });
    }
  }

  /** @param {number} time */
  const setTime = (time) => look((view) => ({ ...view, time }), { isPlaying: false });

  /**
   * Changes the dialog, unless it has been closed meanwhile.
   * @param {Partial<Dialog> & Pick<Dialog, "kind">} changes
   */
  function amend(changes) {
    const { dialog } = get();
    if (dialog?.kind === changes.kind)
      set({ dialog: /** @type {Dialog} */ ({ ...dialog, ...changes }) });
  }

  return {
    askAgain,
    setTime,
    /** @type {(name: string, text: string) => void} */
    setText: (name, text) => look((view) => views.withText(view, source, name, text)),
    /** @type {(name: string, text: string) => void} */
    slide: (name, text) =>
      look((view) => ({ ...view, point: source.withText(view.point, name, text) }), {
        isDragging: true,
      }),
    /** @type {(axis: "x" | "y", name: string) => void} */
    setAxis: (axis, name) => look((view) => views.withAxis(view, source, axis, name)),
    /** @type {(name: string, end: "from" | "to", text: string) => void} */
    setEnd: (name, end, text) => look((view) => views.withEnd(view, source, name, end, text)),
    /** @param {number} factor */
    zoom: (factor) => look((view) => views.withZoom(view, source, factor)),
    /** @param {Quantity} quantity */
    showQuantity: (quantity) => look((view) => views.withQuantity(view, quantity)),
    /** @param {string} curve */
    showCurve: (curve) => look((view) => ({ ...view, curve })),
    /** @param {boolean} showsPressure */
    showPressure: (showsPressure) => look((view) => ({ ...view, showsPressure })),
    toggleLinearTime: () => look((view) => ({ ...view, isLinearTime: !view.isLinearTime })),
    keep: () => look(views.withKept),
    /** @param {number} colour */
    remove(colour) {
      look((view) => views.withoutKept(view, colour));
      document.getElementById("keep")?.focus();
    },
    /** @param {boolean} isDragging */
    setDragging: (isDragging) => set({ isDragging, hover: null }),
    /** @param {Pair | null} hover */
    hover: (hover) => set({ hover }),
    /** @param {Dialog} dialog */
    open: (dialog) => set({ dialog, problem: "" }),
    close: () => set({ dialog: null }),

    /**
     * Chooses the case at a place of the map that is drawn. A map of other keys than the view's has none.
     * @param {MapQuestion} drawn
     * @param {Pair} shares
     * @param {Point} [point] if the map knows which case is there
     */
    pick({ axes, isPhysical }, shares, point) {
      const { view } = get();
      if (isPhysical !== view.isPhysical || axes[0].key !== view.x || axes[1].key !== view.y)
        return;
      look(() => ({ ...view, point: point ?? source.picked(view.point, axes, shares) }));
    },

    /** @param {Pair} direction */
    step(direction) {
      look((view) => {
        const [across, up] = views
          .placeOf(view, source)
          .map((share) => (Number.isFinite(share) ? share : 0.5));
        return {
          ...view,
          point: source.stepped(view.point, views.axesOf(view, source), [across, up], direction),
        };
      });
    },

    /** @param {string} text */
    typeTime: (text) =>
      look((view) => ({ ...view, time: parseTime(text, view.isPhysical) }), { isPlaying: false }),

    /** @param {number} steps */
    stepTime(steps) {
      const { view, scene } = get();
      setTime(views.stopAfter(stopsOf(scene?.value), view.time, steps));
    },

    /** From the end, it plays from the start. */
    togglePlay() {
      const { isPlaying, view, scene } = get();
      const stops = stopsOf(scene?.value);
      const isAtEnd = views.stopAfter(stops, view.time, 1) === view.time;
      look(() => (!isPlaying && isAtEnd ? { ...view, time: stops[0] ?? view.time } : view), {
        isPlaying: !isPlaying,
      });
    },

    /**
     * @param {Point} point
     * @param {Partial<View>} [more] to open it with
     */
    async visit(point, more = {}) {
      const visit = ++visits;
      try {
        const opening = await source.openingOf(point);
        if (visit === visits) look((view) => views.visited(view, source, { ...opening, ...more }));
      } catch (error) {
        set({ problem: messageOf(error) });
      }
    },

    enterTest() {
      const { view, draft } = get();
      set({ dialog: { kind: "test", problem: "" }, draft: view.isPhysical ? view.point : draft });
    },

    /** @param {Texts} draft */
    startDraft: (draft) => set({ draft, dialog: { kind: "test", problem: "" } }),

    /**
     * @param {string} name
     * @param {string} text
     */
    draft: (name, text) => set({ draft: source.withText(get().draft, name, text) }),

    async solveTest() {
      const { draft } = get();
      amend({ kind: "test", problem: "Solving…" });
      try {
        const opening = await source.openingOf(draft);
        if (get().dialog?.kind !== "test") return;
        // The case keeps the units that it was typed in.
        const fresh = views.opened({ ...opening, point: draft }, source);
        look(
          (view) => ({ ...fresh, kept: view.isPhysical === fresh.isPhysical ? view.kept : [] }),
          { dialog: null },
        );
      } catch (error) {
        amend({ kind: "test", problem: messageOf(error) });
      }
    },

    async report() {
      const { scene } = get();
      if (!scene?.value) return;
      const [point] = scene.question.points;
      const { cautions = [], failure } = scene.value.cases[0];
      const name = fullName(source, scene.question.isPhysical, source.texts(point));
      set({ dialog: { kind: "report", name, text: "…" } });
      const story = await source.report(point).then((report) => report.story, messageOf);
      const parts = [failure, ...cautions.map((caution) => `Caution: ${caution}.`), story].filter(
        Boolean,
      );
      amend({ kind: "report", text: parts.join("\n\n") || "It has no cautions." });
    },

    async copy() {
      set({ dialog: { kind: "copy", isCopied: false, problem: "" } });
      try {
        await navigator.clipboard.writeText(source.linkStart + encode(get().view));
        amend({ kind: "copy", isCopied: true });
      } catch {
        // The dialog has the text, to copy by hand.
      }
    },

    /** @param {string} text */
    paste(text) {
      try {
        set({ view: viewFrom(text, source), dialog: null, problem: "" });
      } catch (error) {
        amend({ kind: "copy", problem: messageOf(error) });
      }
    },

    /** @param {import("./downloads.js").Download} download */
    async save({ words, file, make }) {
      try {
        const text = await make(get(), source);
        if (!text) throw new Error(`${words}: this view has nothing to put in it.`);
        const href = URL.createObjectURL(new Blob([text]));
        Object.assign(document.createElement("a"), { href, download: file }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
        set({ problem: "" });
      } catch (error) {
        set({ problem: messageOf(error) });
      }
    },

    /** @param {Element} element whose size is then kept under its id */
    measure(element) {
      new ResizeObserver(([{ contentRect }]) => {
        const size = {
          width: Math.max(240, Math.floor(contentRect.width)),
          height: Math.floor(contentRect.height),
        };
        set({ sizes: { ...get().sizes, [element.id]: size } });
      }).observe(element);
    },
  };
}

/**
 * @param {string} text that was copied, or the end of an address
 * @param {Source} source
 */
export function viewFrom(text, source) {
  const view = decode(text);
  const objection = views.objection(view, source);
  if (objection) throw new Error(objection);
  return view;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
