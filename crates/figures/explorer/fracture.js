// The fracture at one time: its opening, what fills it, and the pressure along it.

const FILLS = { fluid: "#9ecae9", lag: "#f0f0f0", cohesive: "#d55e00" };

/** @type {Columns} */
let profile = {};

/**
 * A column of the profile, in a unit that suits it.
 * @param {string} name
 * @param {string} scaled its unit in a dimensionless case
 * @param {(row: number) => boolean} isShown
 */
function profileColumn(name, scaled, isShown) {
  const own = Array.from(profile[given.physical ? `${name}_${scaled === "σc" ? "pa" : "m"}` : name] ?? []).filter((_, row) => isShown(row));
  const most = Math.max(...own);
  /** @type {[number, string]} */
  const [size, unit] = !given.physical ? [1, scaled] : scaled === "σc" ? [1e6, "MPa"] : most < 1e-3 ? [1e-6, "µm"] : most < 1 ? [1e-3, "mm"] : [1, "m"];
  return { values: own.map((value) => value / size), unit };
}

/**
 * @param {string} id
 * @param {boolean} isClose whether it shows only the tip, with the lag and the cohesive zone
 */
function drawFractureIn(id, isClose) {
  const gaps = profileColumn("tip_distance", "", () => true).values;
  const none = !details[0] ? "No case is solved yet." : details[0].failure ? "The solver failed on this case." : "This case has no profile at this time.";
  const { svg, width } = blank(id, gaps.length ? 400 : 24, gaps.length ? `${isClose ? "The tip" : "One wing"} at ${format(profile[TIME.column][0])} ${TIME.unit}` : none);
  if (gaps.length === 0) return;
  const zone = Math.max(0, ...gaps.filter((_, row) => profile.cohesive?.[row] || !profile.wet[row]));
  const reach = isClose ? 2 * zone || 0.05 * Math.max(...gaps) : Infinity;
  /** @param {number} row */
  const isShown = (row) => gaps[row] <= reach;
  const rows = [...gaps.keys()].filter(isShown);
  const [along, opening, pressure] = [[isClose ? "tip_distance" : "position", "L_coh"], ["width", "w_c"], ["net_pressure", "σc"]].map(
    ([name, unit]) => profileColumn(name, unit, isShown),
  );
  const [upper, lower] = [[24, 160], [195, 340]].map(([top, bottom]) => ({ left: 60, right: width - 16, top, bottom }));
  const x = makeScale([0, ...along.values], isClose ? upper.right : upper.left, isClose ? upper.left : upper.right, 0.01, true);
  const face = makeScale(opening.values.flatMap((value) => [value / 2, -value / 2]), upper.bottom, upper.top, 0.08, true);
  /** @type {(ks: number[], side: number) => number[][]} */
  const wall = (ks, side) => ks.map((k) => [x.at(along.values[k]), face.at((side * opening.values[k]) / 2)]);
  const all = [...rows.keys()];
  const [wet, cohesive] = [profile.wet, profile.cohesive].map((flags) => all.filter((k) => flags?.[rows[k]]));
  /** @param {number[]} ks */
  const outline = (ks) => pathOf([...wall(ks, 1), ...wall(ks, -1).reverse()]);
  add(svg, "path", { d: outline(all), fill: FILLS.lag });
  add(svg, "path", { class: "fluid", d: outline(wet), fill: FILLS.fluid });
  for (const side of [1, -1]) {
    add(svg, "path", { d: pathOf(wall(all, side)), fill: "none", stroke: INK });
    add(svg, "path", { class: "cohesive", d: pathOf(wall(cohesive, side)), fill: "none", stroke: FILLS.cohesive, "stroke-width": 3 });
  }
  const y = makeScale([0, ...pressure.values], lower.bottom, lower.top, 0.05, true);
  add(svg, "path", { d: `M${lower.left} ${y.at(0)}H${lower.right}`, stroke: "#bbb" });
  add(svg, "path", { d: pathOf(all.map((k) => [x.at(along.values[k]), y.at(pressure.values[k])])), fill: "none", stroke: seriesColour(0), "stroke-width": 2 });
  drawAxes(svg, upper, [{ ...x, name: "" }, { ...face, name: `faces, ± w/2 (${opening.unit})` }]);
  drawAxes(svg, lower, [{ ...x, name: `distance from the ${isClose ? "tip" : "centre"} (${along.unit})` }, { ...y, name: `net pressure (${pressure.unit})` }]);
  drawLegend(svg, 394, [[FILLS.fluid, "fluid"], [FILLS.lag, "lag"], [FILLS.cohesive, "cohesive zone"]]);
}

function drawFracture() {
  drawFractureIn("fracture", false);
  drawFractureIn("tip", true);
}
