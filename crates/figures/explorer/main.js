// The controls, and what each of them redraws.
/* global byId, describeCase, drawHistories, drawProfiles, format, groupCases, keys, layOutMap, nameOf, outlineCases, paintMap,
   profiles, profileTimes, quantities, summary, sweep, timeColumn, timeName, timeUnit, toCsv, valueAt */

const [quantityControl, groupControl, profileControl, ...axisControls] = ["quantity", "group", "profile-time", "x", "y"].map(
  (id) => /** @type {HTMLSelectElement} */ (byId(id)),
);
const linearControl = /** @type {HTMLInputElement} */ (byId("linear"));
const timeControl = /** @type {HTMLInputElement} */ (byId("time"));
const downloadButton = /** @type {HTMLButtonElement} */ (byId("download"));
const tooltip = byId("tooltip");

const times = [...new Set(timeColumn)].filter(Number.isFinite).sort((a, b) => a - b);
/**
 * The chosen cases, oldest first, each with its colour.
 * @type {Map<number, string>}
 */
const chosen = new Map();
/** @type {Map<number, Element>} */
let shapes = new Map();
/** @type {Group[]} */
let groups = [];
/** Those that vary come first. */
const axisKeys = keys.filter((key) => key.names.length === 0).sort((a, b) => Number(new Set(b.values).size > 1) - Number(new Set(a.values).size > 1));
const currentAxes = () => axisControls.map((control) => axisKeys[control.selectedIndex]);

const currentQuantity = () => quantities[quantityControl.selectedIndex];
const currentTime = () => times[timeControl.valueAsNumber] ?? NaN;

/** @param {string} colour */
function swatch(colour) {
  const element = document.createElement("span");
  element.className = "swatch";
  element.style.background = colour;
  return element;
}

function redraw() {
  const [quantity, time] = [currentQuantity(), currentTime()];
  timeControl.disabled = !quantity.ofTime;
  byId("time-value").textContent = quantity.ofTime ? `${timeName} = ${format(time)}` : "";
  byId("map-title").textContent = quantity.ofTime ? `${quantity.name} at ${timeName} = ${format(time)}` : quantity.name;
  paintMap(shapes, (index) => valueAt(quantity, index, time), quantity.column);
  outlineCases(shapes, chosen);

  const followed = quantity.ofTime ? quantity : quantities[0];
  byId("history-title").textContent = followed.ofTime ? `${followed.name}: histories` : "This sweep stored no histories";
  if (followed.ofTime) drawHistories(chosen, followed, quantity.ofTime ? time : NaN, linearControl.checked);
  const which = Math.max(profileControl.selectedIndex, 0);
  const offered = [...chosen.keys()].map(profileTimes).reduce((most, own) => (own.length >= most.length ? own : most), []);
  profileControl.replaceChildren(...offered.map((when, k) => new Option(`t = ${format(when)} ${timeUnit}`, "", false, k === which)));
  drawProfiles(chosen, profileControl.selectedIndex);
  const items = [...chosen].map(([index, colour]) => {
    const item = document.createElement("li");
    item.append(swatch(colour), describeCase(index));
    return item;
  });
  byId("chosen").replaceChildren(...items);
  byId("stage-keys").hidden = downloadButton.disabled = chosen.size === 0;
}

function showGroup() {
  shapes = layOutMap(groups[groupControl.selectedIndex]?.cases ?? [], currentAxes());
  redraw();
}

function showAxes() {
  groups = groupCases(currentAxes());
  groupControl.replaceChildren(...groups.map(({ name }) => new Option(name)));
  showGroup();
}

/**
 * The case under the pointer, or NaN.
 * @param {Event} event
 */
function caseAt({ target }) {
  return Number((target instanceof Element && target.getAttribute("data-case")) || NaN);
}

/** @param {MouseEvent} event */
function hover(event) {
  const index = caseAt(event);
  tooltip.hidden = Number.isNaN(index);
  if (tooltip.hidden) return;
  const value = sweep.cases[index].failed ? "failed" : format(valueAt(currentQuantity(), index, currentTime()));
  const reached = ["t_breakdown", "t_nucleation", "t_small_scale", "t_lhfm", "t_arrest"].filter((column) => summary[column][index] > 0);
  const events = reached.map((column) => `${column}: ${format(summary[column][index])} ${timeUnit}`);
  tooltip.textContent = [describeCase(index), `${currentQuantity().name}: ${value}`, ...events].join("\n");
  tooltip.style.left = `${Math.min(event.clientX + 14, innerWidth - tooltip.offsetWidth - 4)}px`;
  tooltip.style.top = `${Math.min(event.clientY + 14, innerHeight - tooltip.offsetHeight - 4)}px`;
}

/**
 * Adds or removes a case. When the colours run out, the oldest case gives up its own.
 * @param {MouseEvent} event
 */
function toggle(event) {
  const index = caseAt(event);
  if (Number.isNaN(index)) return;
  if (!chosen.delete(index)) {
    if (chosen.size === sweep.series.length) chosen.delete([...chosen.keys()][0]);
    chosen.set(index, sweep.series.find((colour) => ![...chosen.values()].includes(colour)) ?? "#000");
  }
  redraw();
}

function download() {
  const link = document.createElement("a");
  // The byte-order mark tells a spreadsheet that labels are in UTF-8.
  link.href = URL.createObjectURL(new Blob(["\ufeff", toCsv([...chosen.keys()])], { type: "text/csv" }));
  link.download = "hfsweep-histories.csv";
  link.click();
}

const thinning = sweep.thinned ? ` To stay small, this page is thinned to ${sweep.thinned}; the tables have everything.` : "";
byId("about").textContent = `${sweep.cases.length} case${sweep.cases.length === 1 ? "" : "s"}. Hover for values; click cells to overlay their histories.${thinning}`;
byId("stage-keys").append("Last case chosen:", ...sweep.stages.flatMap((colour, stage) => [swatch(colour), `stage ${"I".repeat(stage + 1)}`]));
quantityControl.append(...quantities.map(({ name, column }) => new Option(name, column)));
const opening = [...new Set([...sweep.axes, ...axisKeys.map((key) => key.column)])];
axisControls.forEach((control, k) => {
  control.append(...axisKeys.map((key) => new Option(nameOf(key), key.column, false, key.column === opening[k])));
  control.addEventListener("change", showAxes);
});
for (const section of document.querySelectorAll(".profiles")) section.toggleAttribute("hidden", profiles.time.length === 0);
linearControl.checked = summary.t_breakdown.some(Number.isFinite) && sweep.physical;
const firstEnd = Math.min(...sweep.cases.map(({ history: [first, count] }) => (count ? timeColumn[first + count - 1] : Infinity)));
timeControl.max = String(Math.max(times.length - 1, 0));
timeControl.value = String(Math.max(times.findLastIndex((time) => time <= (sweep.physical ? firstEnd : 100)), 0));

for (const control of [quantityControl, profileControl, linearControl]) control.addEventListener("change", redraw);
groupControl.addEventListener("change", showGroup);
timeControl.addEventListener("input", redraw);
byId("map").addEventListener("mousemove", hover);
byId("map").addEventListener("mouseleave", hover);
byId("map").addEventListener("click", toggle);
downloadButton.addEventListener("click", download);
byId("clear").addEventListener("click", () => {
  chosen.clear();
  redraw();
});
const solved = groupCases(currentAxes())[0]?.cases.filter((index) => !sweep.cases[index].failed) ?? [];
if (solved.length > 0) chosen.set(solved[solved.length >> 1], sweep.series[0]);
showAxes();
