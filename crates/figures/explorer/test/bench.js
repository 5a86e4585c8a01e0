// How long the live explorer keeps its user waiting, from an action until the frame that shows its result has
// been drawn. Prints the medians in seconds, as JSON.

import { browser, onMap, open, refined, serve } from "./support.js";

const LOADS = 7;
const ACTIONS = 21;
/** Long enough for the refinement of the map to be under way again. */
const PAUSE_MS = 100;
const context = { after() {} };

/** In the page: `drawn(test)` gives the time at the end of the first frame that passes the test. */
function install() {
  window.drawn = (test) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!test()) return;
        observer.disconnect();
        // The page changes in an animation frame, so the next task comes after that frame's painting.
        scheduler.postTask(() => resolve(performance.now()), { priority: "user-blocking" });
      });
      observer.observe(document, { subtree: true, childList: true, attributes: true });
    });
  window.firstMap = window.drawn(() => document.querySelector("#map image"));
}

/** From the browser's event, which `act` causes. */
async function waitAfter(page, event, act) {
  await page.waitForTimeout(PAUSE_MS);
  await page.evaluate((name) => {
    window.waited = new Promise((resolve) => {
      const follow = async ({ timeStamp }) => {
        const isShown = () => !document.querySelector("[aria-busy=true]");
        resolve((await window.drawn(isShown)) - timeStamp);
      };
      addEventListener(name, follow, { once: true, capture: true });
    });
  }, event);
  await act();
  return page.evaluate(() => window.waited);
}

async function medianOf(count, measure) {
  const times = [];
  for (let index = 0; index < count; index++) times.push(await measure(index));
  return times.sort((a, b) => a - b)[Math.floor(count / 2)] / 1000;
}

const prepare = (page) => page.addInitScript(install);
const firstMap = await medianOf(LOADS, async () => {
  const server = await serve();
  const page = await open(context, server.address, { prepare });
  const time = await page.evaluate(() => window.firstMap);
  await page.close();
  server.stop();
  return time;
});

const page = await open(context, (await serve()).address, { prepare });
await refined(page);
// Each of these comes while the map of the one before is still being refined.
await page.focus("#time-line > svg");
const newTime = await medianOf(ACTIONS, () =>
  waitAfter(page, "keydown", () => page.keyboard.press("ArrowLeft")),
);
const newQuantity = await medianOf(ACTIONS, async (index) => {
  await page.focus("#time-line > svg");
  await waitAfter(page, "keydown", () => page.keyboard.press("ArrowLeft"));
  await page
    .getByRole("button", { name: ["Opening", "Pressure", "Length"][index % 3], exact: true })
    .focus();
  return waitAfter(page, "click", () => page.keyboard.press("Enter"));
});

await page.mouse.move(...(await onMap(page, 0.1, 0.1)));
await page.mouse.down();
const dragged = await medianOf(ACTIONS, async (index) => {
  const share = 0.1 + (0.8 * (index + 1)) / ACTIONS;
  const place = await onMap(page, share, share);
  return waitAfter(page, "pointermove", () => page.mouse.move(...place));
});

console.log(JSON.stringify({ firstMap, newTime, newQuantity, dragged }));
await browser.close();
