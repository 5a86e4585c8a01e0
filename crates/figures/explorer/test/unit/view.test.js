import assert from "node:assert/strict";
import { test } from "node:test";
import { entered } from "../../src/controls.js";
import { placeOn } from "../../src/map-chart.js";
import { nameBeside } from "../../src/names.js";
import { mapQuestion, sceneQuestion } from "../../src/questions.js";
import * as views from "../../src/view.js";
import { seeded, source, start } from "./support.js";

const ends = (view) => views.axesOf(view, source).map(({ from, to }) => [from, to]);
const moved = (view, shares) => ({
  ...view,
  point: source.picked(view.point, views.axesOf(view, source), shares),
});

test("moving the case over the map asks for no other map", () => {
  const random = seeded(1);
  for (let trial = 0; trial < 100; trial++) {
    const shares = [random(), random()];
    const view = moved(start, shares);
    assert.deepEqual(mapQuestion(view, source), mapQuestion(start, source));
    views
      .placeOf(view, source)
      .forEach((share, axis) => assert.ok(Math.abs(share - shares[axis]) < 2e-3));
  }
});

test("zooming out undoes zooming in, wherever the case has gone", () => {
  const random = seeded(2);
  for (const factor of [2, 0.5]) {
    let view = start;
    const passed = [];
    for (let depth = 0; depth < 6; depth++) {
      passed.push(ends(view));
      view = moved(views.withZoom(view, source, factor), [random(), random()]);
      assert.notDeepEqual(ends(view), passed.at(-1));
    }
    for (const before of passed.reverse()) {
      view = moved(views.withZoom(view, source, 1 / factor), [random(), random()]);
      assert.deepEqual(ends(view), before);
    }
  }
});

test("zooming out stops at the limits of a key", () => {
  const view = views.withAxis(
    views.withAxis(start, source, "x", "flow_index"),
    source,
    "y",
    "alpha_e",
  );
  assert.deepEqual(ends(views.withZoom(view, source, 0.5)), [
    [0.1, 1],
    [0, 4],
  ]);
});

test("a kept case has its colour until it is removed", () => {
  let view = start;
  for (const km of ["1", "2", "2", "3"])
    view = views.withKept(views.withText(view, source, "km", km));
  view = views.withoutKept(view, 0);
  assert.deepEqual(sceneQuestion(view, source).colours.slice(1), ["b", "c"]);
  view = views.withKept(views.withText(view, source, "km", "4"));
  assert.deepEqual(
    view.kept.map(({ point, colour }) => [point.km, colour]),
    [
      ["2", 1],
      ["3", 2],
      ["4", 0],
    ],
  );
});

test("an axis reaches a value that is typed, and takes its unit", () => {
  assert.deepEqual(ends(views.withText(start, source, "km", "20"))[0], [0.1, 40]);
  const view = views.withText(
    views.withAxis(start, source, "x", "viscosity"),
    source,
    "viscosity",
    "5 cP",
  );
  assert.deepEqual(view.ranges.viscosity, { from: 0.5, to: 50, isLog: true, unit: "cP" });
});

test("an axis swaps with the other, and refuses ends that make no range", () => {
  const view = views.withAxis(start, source, "x", "stress_ratio");
  assert.deepEqual([view.x, view.y], ["stress_ratio", "km"]);
  for (const text of ["", "20", "-1", "1,5"])
    assert.throws(() => views.withEnd(start, source, "km", "from", text));
  assert.equal(views.withEnd(start, source, "km", "from", "0").ranges.km.isLog, false);
});

test("a bare number takes the unit that is shown", () => {
  const key = source.keys(true).at(-1);
  assert.equal(entered(key, "", " 2 "), "2 Pa·s");
  assert.equal(entered(key, "5 cP", "2"), "2 cP");
  assert.equal(entered(key, "5 cP", "2 P"), "2 P");
  assert.equal(entered(key, "5 cP", ""), "");
});

test("a case is on a map only if it has the map's other keys", () => {
  const axes = views.axesOf(start, source);
  const columns = axes.map((axis) => ({ column: axis.key, size: 1 }));
  const answer = { identity: { alpha_e: "2" }, free: ["km", "stress_ratio"], columns };
  const place = (identity, km = 1) =>
    placeOn({ identity, summary: { km, stress_ratio: 100 } }, axes, answer);
  assert.deepEqual(place({ km: "1", alpha_e: "2" }), [0.5, 1]);
  assert.equal(place({ km: "1", alpha_e: "0" }), undefined);
  assert.equal(place({ km: "1", alpha_e: "2", geometry: "radial" }), undefined);
  assert.equal(place({ km: "20", alpha_e: "2" }, 20), undefined);
});

test("a kept case is named by what tells it from the chosen one", () => {
  const other = { km: "2", stress_ratio: "10", alpha_e: "0" };
  assert.equal(
    nameBeside(source, false, other, { ...start.point, geometry: "radial", flow_index: "0.5" }),
    "plane, smooth (αe = 0), no flow_index",
  );
});

test("the time moves from stop to stop, also from between two", () => {
  const after = (time, steps) => views.stopAfter([1, 2, 4, 8], time, steps);
  assert.deepEqual(
    [after(2, 1), after(3, 1), after(3, -1), after(8, 1), after(2, Infinity), after(99, -1)],
    [4, 4, 2, 8, 8, 8],
  );
});

test("a key replaces its rivals, and a new axis brings the key that it needs", () => {
  const { point } = views.withText(start, source, "roughness_model", "louis-1969");
  assert.deepEqual(Object.keys(point), ["km", "roughness_model", "stress_ratio"]);
  const withHole = views.withAxis(start, source, "x", "hole").point;
  assert.deepEqual([withHole.hole, withHole.flaw], ["0.3", "0.03"]);
});

test("the range of Km follows the geometry, unless it was chosen", () => {
  const radial = views.withText(start, source, "geometry", "radial");
  assert.deepEqual(ends(radial)[0], [0.3, 5]);
  assert.deepEqual(ends(views.withText(radial, source, "geometry", ""))[0], [0.1, 10]);
  const chosen = views.withEnd(start, source, "km", "to", "4");
  assert.deepEqual(ends(views.withText(chosen, source, "geometry", "radial"))[0], [0.1, 4]);
});
