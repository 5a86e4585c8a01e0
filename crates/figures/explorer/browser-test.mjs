// Drives an explorer, stored or live, in headless Chromium, and prints what it saw as JSON.
// Usage: node browser-test.mjs CHROMIUM PAGE-OR-ADDRESS [PREFIX-OF-SCREENSHOTS]
import { readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const [executablePath, target, screenshots] = process.argv.slice(2);
const isLive = target.startsWith("http");
const address = isLive ? target : pathToFileURL(target).href;
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 1280, height: 1200 } });
page.setDefaultTimeout(120_000);
const problems = [];
page.on("console", (message) => ["error", "warning"].includes(message.type()) && problems.push(message.text()));
page.on("pageerror", (error) => problems.push(error.message));
page.on("dialog", (dialog) => problems.push("a dialog opened") && dialog.dismiss());
page.on("request", (request) => !request.url().startsWith(address) && !/^(blob|data):/.test(request.url()) && problems.push(request.url()));

const count = (selector) => page.locator(selector).count();
const chosen = () => page.locator("#chosen li span:nth-child(2)").allTextContents();
const drawn = () => page.waitForSelector("#map .case").then(() => page.waitForSelector("#chosen li"));
const type = (selector, text) => page.fill(selector, text).then(() => page.press(selector, "Enter"));
async function download(name) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  return readFile(await file.path(), "utf8");
}
async function afterChange(action) {
  const before = await page.textContent("#chosen");
  await action();
  await page.waitForFunction((text) => document.getElementById("chosen").textContent !== text, before);
  return chosen();
}

await page.goto(address);
await drawn();
if (screenshots) await page.waitForSelector("#map[data-done=true]");
if (isLive) await page.waitForSelector("#tip .fluid");
const seen = {
  about: await page.textContent("#about"),
  cells: await count(".case"),
  fills: await page.locator(".case").evaluateAll((shapes) => shapes.slice(0, 20).map((shape) => shape.getAttribute("fill"))),
  axes: await page.locator("#x option:checked, #y option:checked").allTextContents(),
  quantities: await page.locator("#quantity option").allTextContents(),
  stages: await count(".stage"),
  fractures: await count(".fluid"),
  overflows: [],
};
for (const width of [390, 800, 1280]) {
  await page.setViewportSize({ width, height: 1200 });
  await page.waitForFunction(() => Math.abs(document.getElementById("map").viewBox.baseVal.width - document.getElementById("map").getBoundingClientRect().width) < 1);
  seen.overflows.push(await page.evaluate(() => document.documentElement.scrollWidth > innerWidth));
  if (screenshots) await page.screenshot({ path: `${screenshots}-${width}.png`, fullPage: true });
}
seen.kept = await afterChange(() => page.press("#map", "Enter"));
seen.moved = await afterChange(() => page.press("#map", "ArrowLeft"));
await page.reload();
await drawn();
seen.reloaded = await chosen();
seen.back = await afterChange(() => page.goBack());
seen.removed = await afterChange(() => page.getByRole("button", { name: "Remove" }).click());
seen.csv = await download("Histories as CSV");
seen.svg = (await download("Map as SVG")).slice(0, 300);
seen.sweep = await download("Sweep file");
if (isLive) {
  seen.typed = await afterChange(() => type("#key-km", "3"));
  seen.readout = await page.textContent("#readout");
  await page.click("#test-panel summary");
  await afterChange(() => page.getByRole("button", { name: "Place my test" }).click());
  seen.test = await page.textContent("#test-story");
  seen.marks = await count(".mark");
  await page.click("#play");
  await page.waitForFunction((title) => document.querySelector("#fracture .title").textContent !== title, await page.textContent("#fracture .title"));
  await page.click("#play");
  if (screenshots) await page.screenshot({ path: `${screenshots}-test.png`, fullPage: true });
} else {
  await page.locator(".case").last().hover({ force: true });
  seen.tooltip = await page.textContent("#tooltip");
  if (await page.isVisible("#time")) {
    await type("#time", "110");
    seen.between = await page.textContent("#tooltip");
  }
  await page.getByRole("button", { name: "Fracture as CSV" }).click();
  seen.refusal = await page.textContent("#problem");
  for (const index of seen.quantities.keys()) await page.selectOption("#quantity", { index });
}
await browser.close();
console.log(JSON.stringify({ problems, ...seen }));
