// Drives an explorer page in headless Chromium, and prints what it saw as JSON.
// Usage: node browser-test.mjs CHROMIUM PAGE [SCREENSHOT]
import { readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const [executablePath, file, screenshot] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
const problems = [];
const address = pathToFileURL(file).href;
page.on("console", (message) => ["error", "warning"].includes(message.type()) && problems.push(message.text()));
page.on("pageerror", (error) => problems.push(error.message));
page.on("dialog", (dialog) => problems.push("a dialog opened") && dialog.dismiss());
page.on("request", (request) => request.url() !== address && !/^(blob|data):/.test(request.url()) && problems.push(request.url()));
await page.goto(address);

const cells = page.locator(".case");
const count = await cells.count();
const atOpening = {
  curves: await page.locator("#history .curve").count(),
  profiles: await page.locator("#width .curve").count(),
  axes: await page.locator("#x option:checked, #y option:checked").allTextContents(),
  bar: await page.locator("#bar text").allTextContents(),
};
if (screenshot) await page.screenshot({ path: screenshot, fullPage: true });
await page.click("#clear");
await cells.first().click({ force: true });
await page.selectOption("#group", { index: (await page.locator("#group option").count()) - 1 });
await cells.last().click({ force: true });
await cells.last().hover({ force: true });
const seen = {
  atOpening,
  cells: count,
  about: await page.textContent("#about"),
  tooltip: await page.textContent("#tooltip"),
  chosen: await page.locator("#chosen li").allTextContents(),
  curves: await page.locator("#history .curve").count(),
  stages: await page.locator(".stage").count(),
  fills: await cells.evaluateAll((shapes) => shapes.slice(0, 20).map((shape) => shape.getAttribute("fill"))),
};
if (seen.chosen.length > 0) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  seen.csv = await readFile(await download.path(), "utf8");
}
if (await page.isEnabled("#time")) {
  await page.locator("#time").fill("0");
  seen.earliest = await page.textContent("#map-title");
}
for (let index = 0; index < (await page.locator("#quantity option").count()); index++) {
  await page.selectOption("#quantity", { index });
}
await page.selectOption("#x", { index: (await page.locator("#x option").count()) - 1 });
seen.lastAxis = await page.locator("#map > text").nth(-2).textContent();
await page.click("#clear");
seen.curvesAfterClear = await page.locator(".curve").count();
await browser.close();
console.log(JSON.stringify({ problems, ...seen }));
