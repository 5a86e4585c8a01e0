// The map: each cell has the colour of one case, and nothing lies between them.

/** The colours of a ratio to LHFM reach at least this factor from its median. */
const LEAST_REACH = 1.3;

/** @type {{ cells: Cell[], isDone: boolean, scales: Scale[], frame: Frame, marks?: Element }} */
const map = { cells: [], isDone: false, scales: [], frame: { left: 0, right: 1, top: 0, bottom: 1 } };

/** @param {number} share of the colour bar */
function rampColour(share) {
  const along = Math.min(1, Math.max(0, share)) * (given.ramp.length - 1);
  const k = Math.min(Math.floor(along), given.ramp.length - 2);
  const [low, high] = [k, k + 1].map((stop) => [1, 3, 5].map((at) => parseInt(given.ramp[stop].slice(at, at + 2), 16)));
  return `rgb(${low.map((part, channel) => Math.round(part + (along - k) * (high[channel] - part)))})`;
}

/** @param {number[]} shares across and up */
function pixelsOf([across, up]) {
  const { left, right, top, bottom } = map.frame;
  return [left + across * (right - left), bottom + up * (top - bottom)];
}

/** @param {number[]} pixels */
function sharesOf([x, y]) {
  const { left, right, top, bottom } = map.frame;
  return [(x - left) / (right - left), (y - bottom) / (top - bottom)];
}

/** @param {number[]} shares */
function cellAt(shares) {
  return map.cells.findLast(({ box }) => shares.every((at, axis) => at >= box[axis] && at <= box[axis] + box[axis + 2]));
}

/** @param {Cell} cell */
function describeCell({ point, value, note, failure }) {
  const quantity = quantityOf(view.quantity);
  const reading = Number.isNaN(value) ? (note ?? "not reached, or not defined") : formatAs(quantity, value) + (note ? `, ${note}` : "");
  return `${shortened(source.describe(point))}\n${failure ? `The solver failed: ${failure}` : `${quantity.name}: ${reading}`}`;
}

/**
 * Keeps the farthest fifth of the ratios at each end from washing out the rest.
 * @param {number[]} ratios
 */
function clipped(ratios) {
  const sorted = ratios.toSorted((a, b) => a - b);
  const [low, median, high] = [0.2, 0.5, 0.8].map((share) => sorted[Math.floor(share * sorted.length)]);
  return ratios.map((ratio) => Math.min(Math.max(high, median * LEAST_REACH), Math.max(Math.min(low, median / LEAST_REACH), ratio)));
}

/**
 * Draws the colour bar, and returns the colour of a value.
 * @param {Element} svg
 * @param {Quantity} quantity
 * @returns {(value: number) => string}
 */
function drawBar(svg, { column, size }) {
  const values = map.cells.map((cell) => cell.value / size).filter(Number.isFinite);
  if (column.endsWith("stage") || values.length === 0) return (stage) => given.stages[stage - 1];
  const kept = /^(?!t_).*_over_lhfm$/.test(column) ? clipped(values) : values;
  const [scale, bar, x] = [makeScale(kept, 0, 1, 0), add(svg, "g", { id: "bar" }), map.frame.right + 8];
  /** @param {number} share */
  const y = (share) => map.frame.bottom - 12 - share * (map.frame.bottom - map.frame.top - 24);
  for (let k = 0; k < 48; k++) add(bar, "rect", { x, y: y((k + 1) / 48), width: 12, height: y(0) - y(1 / 48) + 0.5, fill: rampColour((k + 0.5) / 48) });
  for (const tick of scale.ticks) add(bar, "text", { x: x + 15, y: y(scale.at(tick)) + 4 }, format(tick));
  for (const [end, sign] of [[0, -1], [1, 1]]) {
    if (values.some((value, k) => sign * (value - kept[k]) > 0)) add(bar, "path", { class: "clipped", d: `M${x} ${y(end)}h12l-6 ${-11 * sign}z`, fill: rampColour(end) });
  }
  return (value) => rampColour(scale.at(value / size));
}

function drawMap() {
  const quantity = quantityOf(view.quantity);
  const { svg, width } = blank("map", 420, quantity.name + (quantity.ofTime ? ` at ${format(view.time)} ${TIME.unit}` : ""));
  map.frame = { left: 56, right: width - 66, top: 24, bottom: 360 };
  for (const [id, stroke, d] of [["empty", "#999", "M-1 6L6 -1"], ["failed", "#d00000", "M0 0L5 5M0 5L5 0"]]) {
    add(add(svg, "pattern", { id, width: 5, height: 5, patternUnits: "userSpaceOnUse" }), "path", { d, stroke, "stroke-width": 0.8 });
  }
  const [colour, layer] = [drawBar(svg, quantity), add(svg, "g", { "shape-rendering": "crispEdges" })];
  for (const { box, value, failure } of map.cells) {
    const [[x, bottom], [right, y]] = [pixelsOf(box), pixelsOf([box[0] + box[2], box[1] + box[3]])];
    const fill = failure ? "url(#failed)" : Number.isNaN(value) ? "url(#empty)" : colour(value);
    add(layer, "rect", { class: "case", x, y, width: right - x, height: bottom - y, fill });
  }
  drawAxes(svg, map.frame, map.scales.map((scale, axis) => ({
    name: nameOf(keyOf([view.x, view.y][axis])), ticks: scale.ticks, at: (value) => pixelsOf([scale.at(value), scale.at(value)])[axis],
  })));
  drawLegend(svg, 414, [
    ...(quantity.column.endsWith("stage") ? STAGE_NAMES.map((name, k) => [given.stages[k], name]) : []),
    ...(map.cells.some((cell) => Number.isNaN(cell.value) && !cell.failure) ? [["url(#empty)", "no value"]] : []),
    ...(map.cells.some((cell) => cell.failure) ? [["url(#failed)", "failed"]] : []),
  ]);
  map.marks = add(svg, "g", {});
  drawMarks();
  const count = `${map.cells.length} ${map.cells.length === 1 ? "case" : "cases"}${map.isDone ? "" : " so far"}`;
  byId("map-note").textContent = `${quantity.description}. ${count}.`;
  svg.dataset.done = String(map.isDone);
}

/**
 * Where a chosen case is on the map, or `undefined` if it is not of this slice or lies outside.
 * @param {number} k
 */
function placeOfChosen(k) {
  const point = chosenPoints()[k];
  if (!given.live) {
    const box = map.cells.find((cell) => cell.point.id === point?.id)?.box;
    return box && [box[0] + box[2] / 2, box[1] + box[3] / 2];
  }
  const place = [view.x, view.y].map(keyOf).map((key, axis) => map.scales[axis]?.at((details[k]?.summary[key.column]?.[0] ?? NaN) / key.size));
  return place.every((share) => share > -1e-6 && share < 1 + 1e-6) ? place : undefined;
}

function drawMarks() {
  if (!map.marks) return;
  map.marks.replaceChildren();
  for (const k of [...details.keys()].reverse()) {
    const place = placeOfChosen(k);
    if (!place) continue;
    const [cx, cy] = pixelsOf(place);
    add(map.marks, "circle", { cx, cy, r: 7, fill: "none", stroke: "#fff", "stroke-width": 6 });
    add(map.marks, "circle", { class: "mark", cx, cy, r: 7, fill: "none", stroke: seriesColour(k), "stroke-width": 3 });
  }
}
