import assert from "node:assert/strict";
import { test } from "node:test";
import { colourOf } from "../../src/colours.js";
import { stretch } from "../../src/fracture-chart.js";
import { format, parseTime, splitUnit } from "../../src/numbers.js";
import { makeScale, ticks } from "../../src/scale.js";
import { boxesAt } from "../../src/stored-map.js";
import { stageSpans } from "../../src/time-line.js";
import { seeded } from "./support.js";

const labels = (...given) =>
  ticks(...given)
    .map((tick) => tick.label)
    .join(" ");

test("any axis can be inverted, and has a few ticks inside it that differ", () => {
  const random = seeded(3);
  for (let trial = 0; trial < 2000; trial++) {
    const from = 10 ** (24 * random() - 12);
    const extent = { from, to: from * (1 + 10 ** (14 * random() - 3)), isLog: random() < 0.5 };
    const scale = makeScale(extent, 500, 20);
    const pixel = 20 + 480 * random();
    assert.ok(Math.abs(scale.at(scale.valueAt(pixel)) - pixel) < 1e-6);
    const own = ticks(extent, 2 + 8 * random());
    const said = JSON.stringify([extent, own]);
    assert.ok(own.length >= 2 && own.length <= 13, said);
    assert.equal(new Set(own.map((tick) => tick.label)).size, own.length, said);
    assert.ok(
      own.every(({ value }) => Math.abs(scale.at(value) - 260) < 240.01),
      said,
    );
  }
});

test("ticks are in percent, in a unit, or in powers, and may start at zero", () => {
  assert.equal(
    labels({ from: 0.78, to: 1.23, isLog: false }, 5, { neutral: 1 }),
    "−20% −10% 0 +10% +20%",
  );
  assert.equal(labels({ from: 0, to: 3e7, isLog: false }, 3, { size: 1e6 }), "0 10 20 30");
  assert.equal(labels({ from: 1e-6, to: 1e8, isLog: true }, 4), "10⁻⁴ 10⁰ 10⁴ 10⁸");
  assert.equal(labels({ from: 0, to: 100, isLog: true, linearBelow: 1 }, 4), "0 1 10 100");
});

test("a value has the colour of its place on the bar, or of the bar's end", () => {
  const palette = { diverging: ["#ff0000", "#ffffff", "#0000ff"] };
  const colours = { ramp: "diverging", from: 0.8, to: 1.1, isLog: false, span: [0, 0.75] };
  assert.deepEqual([0.8, 1, 5].map((value) => colourOf(colours, palette, value)).slice(0, 2), [
    "#ff0000",
    "#ffffff",
  ]);
  assert.equal(colourOf(colours, palette, 5), "#8080ff");
});

test("a number with its unit is read back as it was written", () => {
  const random = seeded(4);
  for (let trial = 0; trial < 1000; trial++) {
    const value = 10 ** (40 * random() - 20);
    const unit = ["", "m²/s", "µm", "MPa√m"][trial % 4];
    const read = splitUnit(`${format(value, 6)} ${unit}`.trim());
    assert.ok(read.unit === unit && Math.abs(read.number / value - 1) < 1e-5);
  }
  assert.deepEqual(splitUnit("1,5 MPa"), { number: "1,5 MPa", unit: "" });
});

test("a time has a unit only where the case has", () => {
  assert.deepEqual([parseTime("2 min", true), parseTime("1e4", false)], [120, 1e4]);
  for (const text of ["2 min", "", "-1", "0", "1,5", "1 constructor"])
    assert.throws(() => parseTime(text, false));
});

test("the stages are at their true times", () => {
  const spans = (summary) => stageSpans({ final_time: 100, ...summary }, false).map(Object.values);
  assert.deepEqual(spans({ final_stage: 3, t_nucleation: 0.1, t_small_scale: 7 }), [
    [1, 0, 0.1],
    [2, 0.1, 7],
    [3, 7, 100],
  ]);
  assert.deepEqual(spans({ final_stage: 1 }), [[1, 0, 100]]);
  assert.deepEqual(spans({}), [[0, 0, 100]]);
});

test("a stretch of the wall ends exactly at the lag", () => {
  const samples = [4, 2, 0].map((distance) => ({ distance, value: 10 * distance }));
  assert.deepEqual(
    stretch(samples, 3, 1).map(({ value }) => value),
    [30, 20, 10],
  );
});

test("the tiles of a grid meet, and cases at one place share it", () => {
  const boxes = boxesAt([
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
    [1, 1],
  ]);
  assert.deepEqual(
    [boxes[0].to, boxes[3].from],
    [
      [0.5, 0.5],
      [0.5, 0.5],
    ],
  );
  assert.equal(boxes[3].to[0], boxes[4].from[0]);
});
