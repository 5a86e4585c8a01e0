// Running hfsweep, and driving its explorer in Chromium. HFSWEEP and HFSWEEP_TEST_BROWSER are their paths.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "hfsweep-explorer-"));
const servers = [];
process.on("exit", () => {
  servers.forEach((server) => server.kill());
  rmSync(folder, { recursive: true });
});

export const browser = await chromium.launch({ executablePath: process.env.HFSWEEP_TEST_BROWSER });

export function hfsweep(line) {
  const options = { cwd: folder, encoding: "utf8", stdio: "pipe" };
  return execFileSync(process.env.HFSWEEP, line.split(/\s+/), options);
}

/** The rows that a command prints. */
export function rows(line) {
  return JSON.parse(hfsweep(`${line} --format json`));
}

export function write(name, text) {
  writeFileSync(join(folder, name), text);
}

export function fileAddress(name) {
  return pathToFileURL(join(folder, name)).href;
}

export async function serve(...words) {
  const options = { cwd: folder, stdio: ["ignore", "pipe", "ignore"] };
  const server = spawn(process.env.HFSWEEP, ["explore", "--no-browser", ...words], options);
  servers.push(server);
  const [line] = await once(server.stdout, "data");
  server.stdout.destroy();
  server.unref();
  return { address: String(line).trim(), stop: () => server.kill() };
}

/** A page that fails its test `context` by any error, dialog or request to elsewhere. */
export async function open(
  context,
  address,
  { viewport = { width: 1440, height: 900 }, prepare } = {},
) {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(90_000);
  const faults = [];
  const isOwn = (url) => url.startsWith(address.split("#")[0]) || /^(blob|data):/.test(url);
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("request", (request) => isOwn(request.url()) || faults.push(request.url()));
  page.on(
    "console",
    (message) => /^Failed to load/.test(message.text()) || faults.push(message.text()),
  );
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await prepare?.(page);
  await page.goto(address);
  await shown(page);
  return page;
}

/** Waits until the case and the map are those of the view. The map may still be refined. */
export async function shown(page) {
  // The page draws a change within 50 ms, answered or not.
  await page.evaluate(() => new Promise((drawn) => setTimeout(requestAnimationFrame, 51, drawn)));
  await page.waitForSelector(
    "main:has(#map-panel[aria-busy=false]):has(#case-panel[aria-busy=false]):has(#map > *)",
  );
}

export async function refined(page) {
  await shown(page);
  await page.waitForSelector("#map-panel[data-done=true]");
}

export async function type(page, selector, text) {
  await page.fill(selector, text);
  await page.press(selector, "Enter");
  await shown(page);
}

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

/** The place on the screen that is these shares of the way along the map's axes. */
export async function onMap(page, across, up) {
  const x = await page.locator("#map > svg > g > .across > path").first().boundingBox();
  const y = await page.locator("#map > svg > g > .up > path").first().boundingBox();
  return [x.x + across * x.width, y.y + (1 - up) * y.height];
}

export async function saved(page, name) {
  await press(page, "Save…");
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  await press(page, "Close");
  return readFileSync(await file.path(), "utf8");
}

/** Waits until the address has caught up with the last action. */
export async function addressed(page, act) {
  const before = page.url();
  await act();
  await page.waitForFunction((own) => location.href !== own, before);
  await shown(page);
}

export function assertNear(value, expected, share) {
  assert.ok(Math.abs(value / expected - 1) <= share, `${value} is not ${expected}`);
}
