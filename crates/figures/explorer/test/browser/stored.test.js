// Whole tasks in the offline page.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { after, test } from "node:test";
import {
  addressed,
  assertNear,
  browser,
  fileAddress,
  hfsweep,
  onMap,
  open,
  press,
  rows,
  saved,
  shown,
  type,
  write,
} from "../support.js";

after(() => browser.close());

async function pageOf(context, name, sweep) {
  write(`${name}.toml`, sweep);
  try {
    hfsweep(`run ${name}.toml`);
  } catch (error) {
    assert.match(error.stderr, /1 failed/);
  }
  hfsweep(`plot results/${name} --no-solve --format svg`);
  const address = fileAddress(`results/${name}/explorer.html`);
  assert.ok(statSync(new URL(address)).size < 15e6);
  return open(context, address);
}

test("it shows stored values only, follows its drop-downs, and keeps a label as text", async (context) => {
  const label = "=1+1</script><img src=x onerror=alert(1)>{{data}}";
  const page = await pageOf(
    context,
    "grid",
    `[grid]\nkm = [1, 1.5, 2]\nstress_ratio = [0, 1, 10]\nalpha_e = [0, 2]\nlabel = '${label}'\n[output]\nprofiles_at = [100]`,
  );
  assert.equal(await page.locator(".tiles rect").count(), 9);
  await addressed(page, async () => page.mouse.click(...(await onMap(page, 0.95, 0.95))));
  assert.equal(
    await page.textContent("#name"),
    `${label}: plane, Km = 2, σo/σc = 10, rough (αe = 2)`,
  );
  // ℓ = 11.73 at 100 t_cm, against 14.37 for LHFM.
  assert.match(
    await page.textContent("#sentence"),
    /^At 100 t_cm, in stage III, the fracture is 18% shorter/,
  );
  const [row] = rows(
    "show results/grid --table history --time 100 --where km=2 --where stress_ratio=10 --where alpha_e=2",
  );
  assertNear(
    parseFloat((await page.locator("#fracture .size").last().textContent()).slice(9)),
    row.lag,
    5e-3,
  );

  await addressed(page, () => page.press("#map > svg", "Enter"));
  await addressed(page, () => page.selectOption("#key-alpha_e", "0"));
  const [smooth] = rows(
    "show results/grid --table history --time 100 --where km=2 --where stress_ratio=10 --where alpha_e=0",
  );
  assert.equal(
    await page.textContent("#present"),
    ` · now −${(100 * (1 - smooth.length_over_lhfm)).toFixed(1)}%`,
  );
  assert.match(await page.textContent("#map .title"), /smooth/);
  assert.equal(await page.locator("#map .ring").count(), 1);
  await addressed(page, () => page.press("#map > svg", "ArrowLeft"));
  await page.reload();
  await shown(page);
  assert.match(await page.textContent("#name"), /Km = 1.5, σo\/σc = 10, smooth/);

  await type(page, "#time", "110");
  assert.match(await page.textContent("#sentence"), /^At 100 t_cm/);
  assert.match(await page.textContent("#reading"), /100 t_cm is the nearest time/);
  const table = await saved(page, "Histories as CSV");
  assert.equal(
    table.split("\n").filter((line) => line.startsWith(`"'${label}: plane, Km = 2,`)).length,
    141,
  );
  write("taken.toml", await saved(page, "Sweep file"));
  assert.match(hfsweep("plan taken.toml"), /18 cases/);

  await type(page, "#time", "1");
  await press(page, "Save…");
  await press(page, "Fracture as CSV");
  await page.waitForSelector("dialog .problem:has-text('nothing to put in it')");
});

test("a failed case is marked apart from the values, and gives its cause", async (context) => {
  const page = await pageOf(
    context,
    "failing",
    "[grid]\nkm = [1, 2]\nstress_ratio = [0, 1]\nalpha_e = 0\n[[case]]\nkm = 1e-8\nstress_ratio = 0\nalpha_e = 0",
  );
  assert.equal(await page.locator(".tiles rect").count(), 4);
  assert.match(await page.textContent("#map .legend"), /the solver failed/);
  await addressed(page, () => page.selectOption("#key-km", "1e-8"));
  assert.match(await page.textContent("#sentence"), /The solver failed.*Its Km is 1e-8/);
});

test("an impossible case is not taken for a failure", async (context) => {
  const page = await pageOf(
    context,
    "impossible",
    "[grid]\nkm = 1.4\nalpha_e = 0\nborehole_radius_ratio = 0.1\nflaw_size_ratio = 0.01\nstress_ratio = [0.5, 0.7]\nmax_stress_ratio = [0.6, 0.8]\n[time]\nend = 10",
  );
  const legend = await page.textContent("#map .legend");
  assert.ok(/impossible/.test(legend) && !/failed/.test(legend), legend);
  await page.selectOption("#key-stress_ratio", "0.7");
  await page.selectOption("#key-max_stress_ratio", "0.6");
  await page.waitForSelector("#sentence:has-text('This case is impossible')");
});

test("a large sweep is thinned, and says so", async (context) => {
  const page = await pageOf(
    context,
    "large",
    "[grid]\nkm = { from = 1, to = 9, count = 20 }\ntip = 'lefm'\nlag = false\n[time]\nper_decade = 300",
  );
  assert.match(
    await page.textContent("#about"),
    /20 stored cases, thinned to one output time in \d/,
  );
  assert.match(await page.textContent("#time-line .stages"), /no stages/);
});

test("a physical sweep opens on its own keys, and every quantity can be mapped at 390 px", async (context) => {
  const page = await pageOf(
    context,
    "rock",
    `
    [grid]
    plane_strain_modulus = "30 GPa"
    cohesive_strength = ["2 MPa", "3 MPa", "4 MPa"]
    toughness = "1 MPa√m"
    confining_stress = "30 MPa"
    viscosity = ["1 cP", "1 P", "10 P"]
    injection_rate = "1e-5 m2/s"
    duration = "100 s"
    alpha_e = 2
    label = "${"long ".repeat(100)}"
    [output]
    profiles_at = ["100 s"]`,
  );
  assert.deepEqual(
    [await page.inputValue("#x"), await page.inputValue("#y")],
    ["cohesive_strength_pa", "viscosity_pa_s"],
  );
  const name = await page.textContent("#name");
  assert.match(name, /σc = 3 MPa, μ = 0.1 Pa·s, .*E′ = 30 GPa/);
  const [row] = rows("show results/rock --where cohesive_strength=3MPa --where viscosity=1P");
  assertNear(
    Number(/half-length is ([\d.]+) m/.exec(await page.textContent("#sentence"))[1]),
    row.final_length_m,
    1e-3,
  );

  await page.setViewportSize({ width: 390, height: 800 });
  await press(page, "More…");
  await page.waitForSelector(".choices");
  const faults = await page.evaluate(async () => {
    const found = [];
    document.querySelector(".choices").onsubmit = (event) => event.preventDefault();
    for (const button of document.querySelectorAll(".choices button")) {
      button.click();
      do await new Promise(requestAnimationFrame);
      while (button.ariaPressed !== "true");
      if (/NaN|undefined|There is no map/.test(document.querySelector("main").innerHTML))
        found.push(button.textContent);
    }
    return found;
  });
  assert.deepEqual(faults, []);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});
