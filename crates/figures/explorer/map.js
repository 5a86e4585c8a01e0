// The map over two keys.
/* global FRAME, add, byId, drawAxes, drawVerticalTicks, makeScale, describeKeys, keys, nameOf, sweep */
/* exported groupCases, layOutMap, paintMap, outlineCases */

/** With more groups than this, the choice between them is no use. */
const MAX_GROUPS = 60;

/**
 * The cases that agree in every typed key but the axes, the largest group first.
 * @param {Key[]} axes
 * @returns {Group[]}
 */
function groupCases(axes) {
  const all = sweep.cases.map((_, index) => index);
  const others = keys.filter((key) => key.typed && !axes.includes(key) && new Set(key.values).size > 1);
  /** @type {Map<string, number[]>} */
  const groups = new Map();
  for (const index of all) {
    const name = describeKeys(others, index);
    if (!groups.get(name)?.push(index)) groups.set(name, [index]);
  }
  const places = new Set(all.map((index) => axes.map((axis) => axis.values[index]).join())).size;
  if (groups.size > MAX_GROUPS || (groups.size === all.length && places === all.length)) return [{ name: "all cases", cases: all }];
  return [...groups].map(([name, cases]) => ({ name: name || "all cases", cases })).sort((a, b) => b.cases.length - a.cases.length);
}

/**
 * The pixels of each value's cell: halfway to its neighbours, and as far again beyond the ends.
 * @param {number[]} values sorted
 * @param {Scale} scale
 */
function cellSpans(values, scale) {
  const centres = values.map(scale.at);
  return new Map(
    values.map((value, k) => {
      const before = centres[k - 1] ?? 2 * centres[k] - centres[k + 1];
      const after = centres[k + 1] ?? 2 * centres[k] - centres[k - 1];
      return [value, { start: (centres[k] + Math.min(before, after)) / 2, size: Math.abs(after - before) / 2 }];
    }),
  );
}

/**
 * Draws the axes and a shape for each case: cells on a grid, and spots otherwise.
 * @param {number[]} cases
 * @param {Key[]} axes
 * @returns {Map<number, Element>}
 */
function layOutMap(cases, axes) {
  const svg = byId("map");
  svg.replaceChildren();
  // A case that lacks a key stands at 0.
  const [xOf, yOf] = axes.map((axis) => axis.values.map((value) => value || 0));
  const [xs, ys] = [xOf, yOf].map((column) => [...new Set(cases.map((index) => column[index]))].sort((a, b) => a - b));
  const gridded = xs.length > 1 && ys.length > 1 && xs.length * ys.length <= 2 * cases.length;
  /** @param {number[]} values */
  const isEven = (values) => values.length > 2 && values[values.length >> 1] > 0.35 * (values[0] + values[values.length - 1]);
  const x = makeScale(xs, FRAME.left, FRAME.right, gridded ? 0.5 / (xs.length - 1) : 0.05, isEven(xs));
  const y = makeScale(ys, FRAME.bottom, FRAME.top, gridded ? 0.5 / (ys.length - 1) : 0.05, isEven(ys));
  const [columns, rows] = [cellSpans(xs, x), cellSpans(ys, y)];
  const radius = Math.min(9, Math.max(2.5, 170 / Math.sqrt(cases.length)));
  const clip = add(svg, "clipPath", { id: "frame" });
  add(clip, "rect", { x: FRAME.left, y: FRAME.top, width: FRAME.right - FRAME.left, height: FRAME.bottom - FRAME.top });
  const layer = add(svg, "g", { "clip-path": "url(#frame)" });
  const shapes = new Map(
    cases.map((index) => {
      const [column, row] = [columns.get(xOf[index]), rows.get(yOf[index])];
      const common = { class: "case", "data-case": index };
      const shape =
        gridded && column && row
          ? add(layer, "rect", { ...common, x: column.start, width: column.size, y: row.start, height: row.size, "shape-rendering": "crispEdges" })
          : add(layer, "circle", { ...common, cx: x.at(xOf[index]), cy: y.at(yOf[index]), r: radius, stroke: "#999", "stroke-width": 0.4 });
      return [index, shape];
    }),
  );
  drawAxes(svg, { scale: x, name: nameOf(axes[0]) }, { scale: y, name: nameOf(axes[1]) }, FRAME.right);
  add(svg, "g", { id: "bar" });
  add(svg, "g", { id: "outlines" });
  return shapes;
}

/** Orange below LHFM, white on it, blue above. */
const DIVERGING = ["#8c3b00", "#e69f00", "#ffffff", "#56b4e9", "#003f6b"];

/**
 * The scale of a ratio to LHFM. It is fixed, so that a colour always means the same, and a ratio is as strong as its
 * inverse. It is linear within 5% of 1, and ends at a factor of four.
 * @param {number} from the pixel of the low end
 * @param {number} to the pixel of the high end
 * @returns {Scale}
 */
function ratioScale(from, to) {
  /** @param {number} value */
  const place = (value) => Math.asinh(Math.log(Math.min(Math.max(value, 0.25), 4)) / 0.05);
  /** @param {number} measure */
  const pixel = (measure) => (from + to + ((to - from) * measure) / place(4)) / 2;
  return { place, pixel, at: (value) => pixel(place(value)), ticks: [0.25, 0.5, 0.8, 0.9, 0.95, 1, 1.05, 1.1, 1.25, 2, 4] };
}

/**
 * @param {string[]} ramp
 * @param {number} fraction from 0 to 1 along it
 */
function rampColour(ramp, fraction) {
  const place = Math.min(Math.max(fraction, 0), 1) * (ramp.length - 1);
  const index = Math.min(Math.floor(place), ramp.length - 2);
  const channels = [1, 3, 5].map((at) => {
    const [from, to] = [index, index + 1].map((k) => parseInt(ramp[k].slice(at, at + 2), 16));
    return Math.round(from + (place - index) * (to - from));
  });
  return `rgb(${channels.join(" ")})`;
}

/**
 * @param {Map<number, Element>} shapes
 * @param {(index: number) => number} valueOf
 * @param {string} column what the values are
 */
function paintMap(shapes, valueOf, column) {
  const values = [...shapes.keys()].map(valueOf);
  const { top, bottom, right } = FRAME;
  const [isStage, isRatio] = [column === "stage", column.endsWith("_over_lhfm")];
    const own = isRatio ? ratioScale(bottom, top) : makeScale(values, bottom, top, 0);
  const scale = isStage ? { ...makeScale([1, 3], bottom, top, 0.25), ticks: [1, 2, 3] } : own;
  /** @param {number} share */
  const colourAt = (share) => (isStage ? sweep.stages[Math.floor(3 * share)] : rampColour(isRatio ? DIVERGING : sweep.ramp, share));
[...shapes].forEach(([index, shape], k) => {
    const colour = Number.isNaN(values[k]) ? "url(#unreached)" : colourAt((bottom - scale.at(values[k])) / (bottom - top));
    shape.setAttribute("fill", sweep.cases[index].failed ? "url(#failed)" : colour);
  });
  const bar = byId("bar");
  bar.replaceChildren();
  if (values.every(Number.isNaN)) return;
  const bands = 48;
  const height = (bottom - top) / bands;
  for (let band = 0; band < bands; band++) {
    const fill = colourAt((band + 0.5) / bands);
    add(bar, "rect", { x: right + 16, y: bottom - (band + 1) * height, width: 16, height, fill, "shape-rendering": "crispEdges" });
  }
  add(bar, "rect", { class: "outline", x: right + 16, y: top, width: 16, height: bottom - top, stroke: "#1a1a1a" });
  drawVerticalTicks(bar, scale, right + 32, 1);
}

/**
 * Rings the chosen cases in the colours of their curves.
 * @param {Map<number, Element>} shapes
 * @param {Map<number, string>} chosen
 */
function outlineCases(shapes, chosen) {
  const outlines = byId("outlines");
  outlines.replaceChildren();
  for (const [index, colour] of chosen) {
    for (const [stroke, width] of [["#fff", "6"], [colour, "3"]]) {
      const copy = shapes.get(index)?.cloneNode();
      if (!(copy instanceof Element)) continue;
      copy.removeAttribute("data-case");
      for (const [name, value] of [["class", "outline"], ["stroke", stroke], ["stroke-width", width]]) copy.setAttribute(name, value);
      outlines.append(copy);
    }
  }
}
