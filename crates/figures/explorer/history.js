// The histories of the chosen cases, over the stages of the first.

/** @type {Detail[]} */
let details = [];
/** @type {Scale | undefined} */
let timeAxis;

/** @param {number} k */
function seriesColour(k) {
  return given.series[k % given.series.length];
}

function drawHistories() {
  const { column, name, size } = quantityOf(view.curve);
  const ratio = column.endsWith("_over_lhfm") ? column : `${column.replace(/_(m|pa)$/, "")}_over_lhfm`;
  const curves = details.map(({ history: rows }) => {
    const values = Array.from(rows[column] ?? [], (value) => value / size);
    return { times: Array.from(rows[TIME.column] ?? []), values, lhfm: values.map((value, row) => value / rows[ratio]?.[row]) };
  });
  const hasLhfm = curves.some((curve) => curve.lhfm.some(Number.isFinite));
  const { svg, width } = blank("history", 420, name + (hasLhfm ? "; dashed: LHFM" : ""));
  const frame = { left: 60, right: width - 16, top: 24, bottom: 360 };
  const x = makeScale(curves.flatMap((curve) => curve.times), frame.left, frame.right, 0, view.linear);
  const y = makeScale(curves.flatMap((curve) => [...curve.values, ...curve.lhfm]), frame.bottom, frame.top, 0.04, view.linear);
  timeAxis = x;
  const [stages, times] = [Array.from(details[0]?.history.stage ?? []), curves[0]?.times];
  stages.forEach((stage, row) => {
    if (!(stage > 0) || stage === stages[row - 1]) return;
    const end = stages.findIndex((other, later) => later > row && other !== stage);
    const [from, to] = [x.at(times[row]), x.at(times.at(end) ?? NaN)];
    add(svg, "rect", { class: "stage", x: from, y: frame.top, width: to - from, height: frame.bottom - frame.top, fill: given.stages[stage - 1] });
  });
  curves.forEach((curve, k) => {
    /** @param {number[]} values */
    const line = (values) => ({ d: pathOf(values.map((value, row) => [x.at(curve.times[row]), y.at(value)])), fill: "none", stroke: seriesColour(k) });
    add(svg, "path", { ...line(curve.lhfm), "stroke-dasharray": "5 4" });
    add(svg, "path", { ...line(curve.values), class: "curve", "stroke-width": 2 });
  });
  drawAxes(svg, frame, [{ ...x, name: `time (${TIME.unit})` }, { ...y, name }]);
  if (stages.some(Number.isFinite)) drawLegend(svg, 414, STAGE_NAMES.map((stage, k) => [given.stages[k], stage]));
  const now = x.at(view.moment);
  if (now >= frame.left && now <= frame.right) add(svg, "path", { d: `M${now} ${frame.top}V${frame.bottom}`, stroke: "#666", "stroke-dasharray": "2 3" });
}

/**
 * The row of each history that is nearest to a time.
 * @param {number} time
 */
function describeHistories(time) {
  const quantity = quantityOf(view.curve);
  const lines = details.filter((detail) => detail.history[quantity.column]?.length).map(({ name, history: rows }) => {
    const row = nearest(Array.from(rows[TIME.column]), time);
    const stage = STAGE_NAMES[rows.stage?.[row] - 1];
    return `${shortened(name)}: ${formatAs(quantity, rows[quantity.column][row])} at ${format(rows[TIME.column][row])} ${TIME.unit}${stage ? `, in ${stage}` : ""}`;
  });
  return lines.join("\n");
}
