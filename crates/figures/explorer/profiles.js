// The profiles of the chosen cases.
/* global FRAME, byId, drawAxes, drawCurve, makeScale, profiles, rowsOf, sweep */
/* exported profileTimes, drawProfiles */

/**
 * The times at which a case has a profile.
 * @param {number} index
 */
function profileTimes(index) {
  return [...new Set(rowsOf(sweep.cases[index].profiles).map((row) => profiles.time[row]))];
}

/**
 * Opening and net pressure against the distance to the tip.
 * @param {Map<number, string>} chosen each case, and its colour
 * @param {number} which of each case's profiles
 */
function drawProfiles(chosen, which) {
  const [length, width, stress] = sweep.physical ? ["m", "m", "Pa"] : ["L_coh", "w_c", "σc"];
  const curves = [...chosen].map(([index, colour]) => {
    const time = profileTimes(index)[which];
    return { index, colour, rows: rowsOf(sweep.cases[index].profiles).filter((row) => profiles.time[row] === time && profiles.tip_distance[row] > 0) };
  });
  const shown = curves.flatMap((curve) => curve.rows);
  for (const [column, name] of [["width", `Opening (${width})`], ["net_pressure", `Net pressure (${stress})`]]) {
    const svg = byId(column);
    svg.replaceChildren();
    if (shown.length === 0) continue;
    const x = makeScale(shown.map((row) => profiles.tip_distance[row]), FRAME.left, 580, 0);
    const y = makeScale(shown.map((row) => profiles[column][row]), FRAME.bottom, FRAME.top, 0.05);
    for (const { index, colour, rows } of curves) {
      drawCurve(svg, rows.map((row) => [x.at(profiles.tip_distance[row]), y.at(profiles[column][row])]), index, colour);
    }
    drawAxes(svg, { scale: x, name: `Distance to the tip (${length})` }, { scale: y, name }, 580);
  }
}
