// Whole tasks in the live explorer. What it shows is set against what the command line gives.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import {
  addressed,
  assertNear,
  browser,
  fileAddress,
  hfsweep,
  onMap,
  open,
  press,
  refined,
  rows,
  saved,
  serve,
  shown,
  type,
  write,
} from "../support.js";

after(() => browser.close());
const { address } = await serve();

/** The manual's lab test, as it is typed into the form. */
const LAB_TEST = {
  youngs_modulus: "99.7",
  poisson_ratio: "0.29",
  toughness: "2.9",
  cohesive_strength: "20",
  confining_stress: "5",
  viscosity: "600 cP",
  injection_rate: "0.08",
  compliance: "0.0629",
  notch_size: "10.5",
  alpha_e: "2",
  duration: "30 min",
  sample_size: "250",
};

/** In percent, as the command line has it. */
function departure(km, stressRatio, time, flags = "--alpha-e 2") {
  const [row] = rows(`solve --km ${km} --stress-ratio ${stressRatio} ${flags} --set end=${time}`);
  return 100 * (row.final_length_over_lhfm - 1);
}

function percents(text) {
  return [...text.matchAll(/([−+]?[\d.]+)%/g)].map((found) => Number(found[1].replace("−", "-")));
}

/** To the digits that the page shows. */
function assertPercent(value, expected) {
  assert.ok(
    Math.abs(value - expected) < (Math.abs(value) < 10 ? 0.12 : 0.6),
    `${value}% is not ${expected}%`,
  );
}

function delayed(milliseconds) {
  return (page) =>
    page.route(/\/(scene|map|finer-map)$/, (route) =>
      sleep(milliseconds)
        .then(() => route.continue())
        .catch(() => {}),
    );
}

/** Red, green and blue of the map's picture, at shares of its axes. */
function colourAt(page, across, up) {
  return page.evaluate(
    async ([x, y]) => {
      const image = Object.assign(new Image(), {
        src: document.querySelector("#map image").getAttribute("href"),
      });
      await image.decode();
      const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
      canvas.drawImage(image, 0, 0);
      return [...canvas.getImageData(x * image.width, (1 - y) * image.height, 1, 1).data].slice(
        0,
        3,
      );
    },
    [across, up],
  );
}

test("a newcomer sees the map, the answer, the fracture and its history at once", async (context) => {
  const page = await open(context, address.slice(0, -1));
  await refined(page);
  const sentence = await page.textContent("#sentence");
  assert.match(
    sentence,
    /^At 1e4 t_cm, in stage III, the fracture is 13% shorter .* 24% higher.* 1\.36 K_Ic/,
  );
  assertPercent(-13, departure(2, 10, 1e4));
  assert.deepEqual(await page.locator("#fracture .size").allTextContents(), [
    "Cohesive zone: 0.125 L_coh",
    "Dry lag: 0.00117 L_coh",
  ]);
  assert.equal(await page.locator("#fracture .steady").count(), 4);
  assert.equal(await page.locator("#map .landmark").count(), 4);
  assert.ok((await page.locator("#map text").allTextContents()).includes("−5%"));
  assert.ok(await page.evaluate(() => document.documentElement.scrollHeight <= innerHeight));

  const [red, , blue] = await colourAt(page, 0.65, 0.75);
  assert.ok(red > blue + 50, "a short fracture is red");
  assert.ok(
    Math.min(...(await colourAt(page, 0.02, 0.7))) > 245,
    "one that is as long as LHFM's is white",
  );

  const [summary] = rows("solve --km 2 --stress-ratio 10 --alpha-e 2");
  const bands = await page
    .locator("#time-line .stages rect")
    .evaluateAll((all) => all.map((own) => own.width.baseVal.value));
  const decades = (14 * bands[0]) / (bands[0] + bands[1] + bands[2]);
  assertNear(1e-6 * 10 ** decades, summary.t_nucleation, 2e-3);

  await press(page, "More…");
  await page.getByRole("searchbox").fill("joining");
  await page.getByRole("button", { name: /^Time of joining LHFM/ }).click();
  await shown(page);
  assert.match(await page.textContent("#map .title"), /^Time of joining LHFM/);

  await page.setViewportSize({ width: 390, height: 800 });
  await page.waitForFunction(() => document.querySelector("#map > svg").width.baseVal.value < 390);
  await shown(page);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

test("the tutorial's first step shows what it says", async (context) => {
  const page = await open(context, address);
  assert.deepEqual(percents(await page.textContent("#causes")), [0, -0.9, -12]);
  await addressed(page, () => press(page, "Keep this case"));
  await addressed(page, () => type(page, "#key-alpha_e", "0"));
  await refined(page);
  assert.match(await page.textContent("#present"), /−0.9%/);
  assert.match(await page.textContent("#sentence"), /1\.03 K_Ic/);
  assert.equal(await page.locator("#history .curve").count(), 2);
  assert.ok(Math.min(...(await colourAt(page, 0.65, 0.75))) > 225, "the red region has gone");
});

test("the lag's effect is not credited to the cohesive zone", async (context) => {
  const page = await open(context, address);
  await type(page, "#time", "100");
  await type(page, "#key-km", "0.2");
  await type(page, "#key-stress_ratio", "0.02");
  const [lag, zone, walls] = percents(await page.textContent("#causes"));
  const sharp = departure(0.2, 0.02, 100, "--tip lefm");
  const smooth = departure(0.2, 0.02, 100, "--alpha-e 0");
  assert.ok(sharp > 20);
  assertPercent(lag, sharp);
  assertPercent(zone, smooth - sharp);
  assertPercent(walls, departure(0.2, 0.02, 100) - smooth);
});

test("against slow answers, a drag keeps up, and no value stands under another case's name", async (context) => {
  const page = await open(context, address, { prepare: delayed(150) });
  const axes = () => page.locator("#map > svg > g > :is(.across, .up)").allTextContents();
  const before = await axes();
  await page.evaluate(() => {
    window.seen = new Map();
    window.hasWaited = false;
    new MutationObserver(() => {
      const words = (id) => document.getElementById(id).textContent;
      window.seen.set(`${words("name")} ${words("present")}`, [words("name"), words("present")]);
      window.hasWaited ||= document.getElementById("case-panel").ariaBusy === "true";
    }).observe(document.body, { subtree: true, characterData: true, attributes: true });
  });
  const [left, top] = await onMap(page, 0.3, 0.9);
  await page.mouse.move(left, top);
  await page.mouse.down();
  for (let step = 0; (await page.evaluate(() => window.seen.size)) < 6; step++) {
    assert.ok(step < 1000, "the curves are frozen");
    await page.mouse.move(left + 2 * (step % 100), top + (step % 97));
  }
  await page.mouse.up();
  await shown(page);

  assert.deepEqual(await axes(), before);
  assert.ok(await page.evaluate(() => window.hasWaited));
  for (const [name, value] of await page.evaluate(() => [...window.seen.values()])) {
    const [, km, stressRatio] = /Km = (\S+), σo\/σc = (\S+),/.exec(name);
    assertPercent(percents(value)[0], departure(km, stressRatio, 1e4));
  }
  assert.match(
    await page.textContent("#name"),
    new RegExp(`Km = ${await page.inputValue("#key-km")},`),
  );
});

test("Play draws every frame, however slow the answers", async (context) => {
  const page = await open(context, address, { prepare: delayed(100) });
  await type(page, "#time", "1e7");
  await page.evaluate(() => {
    window.seen = new Set();
    const heading = document.getElementById("frame-time");
    new MutationObserver(() =>
      window.seen.add(parseFloat(heading.textContent.slice(4)) / 1e7),
    ).observe(heading, { subtree: true, characterData: true });
  });
  await page.click("#play");
  await page.waitForFunction(
    () => window.seen.has(10) && document.getElementById("play").textContent.includes("Play"),
  );
  assert.deepEqual(
    await page.evaluate(() => [...window.seen]),
    [1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8, 10],
  );
});

test("cases are kept and compared by keyboard, and Back and Remove agree", async (context) => {
  const page = await open(context, address);
  const kept = () => page.locator("#kept .name").allTextContents();
  const colours = () =>
    page
      .locator("#history .curve")
      .evaluateAll((all) => all.map((own) => own.getAttribute("stroke")));
  for (const key of ["Enter", "ArrowLeft", "Enter", "ArrowLeft"])
    await addressed(page, () => page.press("#map > svg", key));
  assert.deepEqual(await kept(), ["Km = 2", "Km = 1.73"]);
  assert.equal(await page.locator("#map .ring").count(), 3);

  await addressed(page, () => type(page, "#key-alpha_e", "0"));
  assert.equal(await page.locator("#map .ring, #map .landmark").count(), 1);
  await addressed(page, () => page.goBack());
  assert.deepEqual(
    [await page.inputValue("#key-alpha_e"), await page.locator("#map .ring").count()],
    ["2", 3],
  );

  const [second, , own] = await colours();
  await addressed(page, () => press(page, "Remove Km = 2"));
  assert.deepEqual([await kept(), await colours()], [["Km = 1.73"], [second, own]]);

  for (const key of ["+", "ArrowUp"]) await addressed(page, () => page.press("#map > svg", key));
  assert.equal(await page.inputValue("#x-to"), "3.87");
  await addressed(page, () => page.press("#map > svg", "-"));
  assert.equal(await page.inputValue("#x-to"), "10");

  await type(page, "#key-km", "-1");
  assert.match(await page.textContent("#sentence"), /`km`.*positive/);
  assert.equal(await page.locator("#fracture svg").count(), 0);
});

test("the manual's lab test can be entered, shut in, and placed on the diagram", async (context) => {
  const page = await open(context, address);
  await press(page, "Enter my test");
  await page.selectOption("#test-geometry", "radial");
  await page.fill("#test-toughness", "2.9");
  await press(page, "Solve my test");
  await page.waitForSelector("#test-problem:has-text('is missing')");
  for (const [name, text] of Object.entries(LAB_TEST)) await page.fill(`#test-${name}`, text);
  await addressed(page, () => press(page, "Solve my test"));
  assert.match(await page.textContent("#sentence"), /radius is 112\.5 mm.* 34% shorter/);
  assert.match(await page.textContent("#events"), /Breakdown at 112\d.* 28\.5\d MPa in the well/);
  assert.match(await page.textContent("#frame-time"), /at 114[12]/);
  assert.match(
    await page.textContent("#causes"),
    /from the dry lag; .* from the notch, .* together/,
  );

  await addressed(page, () => press(page, "Place it on the diagram"));
  assertNear(Number(await page.inputValue("#key-km")), 2.242, 1e-3);
  assert.match(await page.textContent("#sentence"), /34% shorter/);

  await press(page, "Enter my test");
  assert.equal(await page.inputValue("#test-viscosity"), "600");
  await page.fill("#test-shut_in", "1000");
  await addressed(page, () => press(page, "Solve my test"));
  assert.match(await page.textContent("#name"), /ts = 1000 s/);
  assert.match(await page.textContent("#sentence"), /^At 1000 s, in stage I,/);
});

test("a sweep opens on what it varies, and its copied view opens in another explorer", async (context) => {
  write(
    "own.toml",
    `
    [pumps.steps]
    time = ["0 s", "30 s"]
    rate = ["1e-5 m2/s", "2e-5 m2/s"]
    [[case]]
    label = "shallow"
    confining_stress = "10 MPa"
    duration = "60 s"
    [[case]]
    label = "deep <b>"
    confining_stress = "30 MPa"
    duration = "120 s"
    [cross]
    plane_strain_modulus = "30 GPa"
    cohesive_strength = "3 MPa"
    toughness = ["1 MPa√m", "1.5 MPa√m", "2 MPa√m"]
    viscosity = ["2 cP", "5 cP", "20 cP"]
    alpha_e = 2
    pump = "steps"`,
  );
  const first = await serve("own.toml");
  const page = await open(context, first.address);
  assert.deepEqual(
    await Promise.all(["#x", "#x-to", "#y", "#time"].map((id) => page.inputValue(id))),
    ["toughness", "2", "viscosity", "120"],
  );
  await addressed(page, () => page.selectOption("#examples", { label: "shallow" }));
  const sentence = await page.textContent("#sentence");
  hfsweep("run own.toml");
  const [row] = rows(
    "show results/own --where label=shallow --where viscosity=5cP --where toughness=1.5MPa√m",
  );
  assertNear(
    Number(/^At 60 s.*half-length is ([\d.]+) m/.exec(sentence)[1]),
    row.final_length_m,
    2e-3,
  );

  await press(page, "Copy this view");
  const link = await page.inputValue("#link");
  assert.ok(!link.includes(first.address.split("/")[3]));
  first.stop();
  const second = await serve(...link.split(" ").slice(2));
  assert.equal(await (await open(context, second.address)).textContent("#sentence"), sentence);
  const damaged = await open(context, second.address.slice(0, -20));
  assert.match(await damaged.textContent("#problem"), /damaged/);
  second.stop();

  await press(page, "Close");
  await type(page, "#time", "20");
  assert.match(await page.textContent("#sentence"), /does not answer/);
});

test("what is saved names its cases, and the exported sweep's page has the exported map", async (context) => {
  const page = await open(context, address);
  await page.click("#keep");
  await type(page, "#time", "50");
  await type(page, "#key-alpha_e", "1.5");
  await type(page, "#x-from", "1.5");
  await type(page, "#x-to", "3");
  await type(page, "#y-from", "5");
  await type(page, "#y-to", "20");
  await page.getByTitle(/^Inlet opening over/).click();
  await refined(page);

  const name = "plane, Km = 2, σo/σc = 10, rough (αe = 1.5)";
  for (const file of ["Map as SVG", "Fracture as SVG", "Histories as SVG", "Fracture as CSV"]) {
    assert.ok((await saved(page, file)).includes(name), file);
  }
  const histories = (await saved(page, "Histories as CSV")).split("\n");
  assert.equal(histories.filter((line) => line.startsWith(`"${name}",`)).length, 141);
  assert.equal(histories.filter((line) => line.includes("(αe = 2)")).length, 141);
  const [header, line] = (await saved(page, "Map as CSV")).split("\n");
  assert.equal(header, "slice,km,stress_ratio,time,inlet_width_over_lhfm,note");
  const [corner] = rows("solve --km 1.5 --stress-ratio 5 --alpha-e 1.5 --set end=50");
  assert.match(line, /^"plane, rough \(αe = 1.5\)",1.5,5,50,/);
  assertNear(Number(line.split(",").at(-2)), corner.final_inlet_width_over_lhfm, 1e-3);

  write("exported.toml", await saved(page, "Sweep file"));
  hfsweep("run exported.toml");
  hfsweep("plot results/exported --no-solve --format svg");
  const offline = await open(context, fileAddress("results/exported/explorer.html"));
  assert.match(await offline.textContent("#map .title"), /^Inlet opening against LHFM at 50 t_cm/);
  for (const place of [
    [0.1, 0.1],
    [0.5, 0.5],
    [0.8, 0.9],
  ]) {
    const [live, stored] = await Promise.all([page, offline].map((own) => colourAt(own, ...place)));
    assert.ok(
      live.every((channel, index) => Math.abs(channel - stored[index]) < 8),
      `${live} and ${stored}`,
    );
  }
  assert.equal(await offline.locator("#fracture .size").count(), 2);
});
