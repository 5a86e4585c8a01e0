// The histories of the chosen cases.
/* global FRAME, add, byId, drawAxes, histories, rowsOf, makeScale, summary, sweep, timeColumn, timeName */
/* exported drawHistories, drawCurve */

/**
 * Rough walls are solid and smooth ones dashed.
 * @param {Element} svg
 * @param {number[][]} points in pixels
 * @param {number} index the case
 * @param {string} colour
 */
function drawCurve(svg, points, index, colour) {
  const dashes = summary.alpha_e[index] === 0 ? "7 4" : "none";
  add(svg, "polyline", { class: "curve", points: points.join(" "), fill: "none", stroke: colour, "stroke-width": 2, "stroke-dasharray": dashes });
  if (points.length === 1) add(svg, "circle", { cx: points[0][0], cy: points[0][1], r: 4, fill: colour });
}

/**
 * The stages of the case chosen last are shaded.
 * @param {Map<number, string>} chosen each case, and its colour
 * @param {Quantity} quantity
 * @param {number} time where the map is, or NaN
 * @param {boolean} linear whether the time axis is
 */
function drawHistories(chosen, quantity, time, linear) {
  const svg = byId("history");
  svg.replaceChildren();
  const { left, top, bottom } = FRAME;
  const right = 580;
  const values = histories[quantity.column];
  // Long before nucleation the ratios to LHFM run off, and would flatten the rest.
  const start = Math.min(...[...chosen.keys()].map((index) => summary.t_nucleation[index] / 20 || 0));
  const curves = [...chosen].map(([index, colour]) => {
    const rows = rowsOf(sweep.cases[index].history).filter((row) => timeColumn[row] >= start && Number.isFinite(values[row]));
    return { index, colour, rows };
  });
  const shown = curves.flatMap((curve) => curve.rows);
  if (shown.length === 0) {
    const hint = chosen.size ? "These cases have no history of this quantity." : "Click cells of the map to see their histories.";
    add(svg, "text", { x: 300, y: 200, "text-anchor": "middle", fill: "#555" }, hint);
    return;
  }
  const x = makeScale(shown.map((row) => timeColumn[row]), left, right, 0, linear);
  const y = makeScale(shown.map((row) => values[row]), bottom, top, 0.05, linear);

  const { index: last, rows: lastRows } = curves[curves.length - 1];
  if (lastRows.length > 0 && Number.isFinite(histories.stage[lastRows[0]])) {
    const end = timeColumn[lastRows[lastRows.length - 1]];
    const times = [summary.t_nucleation[last] || end, summary.t_small_scale[last] || end, end];
    const edges = [left, ...times.map((edge) => Math.min(Math.max(x.at(edge), left), right))];
    sweep.stages.forEach((fill, stage) => {
      add(svg, "rect", { class: "stage", x: edges[stage], y: top, width: Math.max(edges[stage + 1] - edges[stage], 0), height: bottom - top, fill, opacity: 0.7 });
    });
  }
  if (quantity.column.endsWith("_over_lhfm") && y.at(1) > top && y.at(1) < bottom) {
    add(svg, "path", { d: `M${left} ${y.at(1)}H${right}`, stroke: "#777" });
  }
  if (x.at(time) >= left && x.at(time) <= right) {
    add(svg, "path", { d: `M${x.at(time)} ${top}V${bottom}`, stroke: "#555", "stroke-dasharray": "2 3" });
  }
  for (const { index, colour, rows } of curves) {
        drawCurve(svg, rows.map((row) => [x.at(timeColumn[row]), y.at(values[row])]), index, colour);
}
  drawAxes(svg, { scale: x, name: timeName }, { scale: y, name: quantity.name }, right);
}
