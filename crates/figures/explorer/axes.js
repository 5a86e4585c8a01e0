// Scales, axes and SVG elements, for both charts.
/* global format */
/* exported FRAME, add, makeScale, drawAxes, drawVerticalTicks */

/**
 * `place` takes a value to the scale's own measure, and `pixel` takes that to the page.
 * @typedef {{ place: (value: number) => number, pixel: (place: number) => number, at: (value: number) => number,
 *   ticks: number[] }} Scale
 */

const FRAME = { left: 72, right: 500, top: 14, bottom: 400 };

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function add(parent, tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  if (text !== undefined) element.textContent = text;
  parent.append(element);
  return element;
}

/**
 * A scale over `values`, logarithmic if they span more than a factor of eight; zero then stands
 * half a decade below the rest. `margin` is the share of the span added at each end.
 * @param {number[]} values
 * @param {number} from the pixel of the low end
 * @param {number} to the pixel of the high end
 * @param {number} margin
 * @param {boolean} [linear] whether it must be linear
 * @returns {Scale}
 */
function makeScale(values, from, to, margin, linear = false) {
  const finite = values.filter(Number.isFinite);
  const [least, most] = finite.length ? [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))] : [0, 1];
  const smallest = finite.reduce((a, b) => (b > 0 ? Math.min(a, b) : a), Infinity);
  const logarithmic = !linear && least >= 0 && most > 8 * smallest;
  /** @param {number} value */
  const place = (value) => (logarithmic ? Math.log10(value === 0 ? smallest / Math.sqrt(10) : value) : value);
  const span = place(most) - place(least);
  const extra = span > 1e-4 * Math.abs(most) || logarithmic ? margin * span : 0.05 * (Math.abs(most) || 1);
  const [low, high] = [place(least) - extra, place(most) + extra];
  /** @param {number} measure */
  const pixel = (measure) => from + ((to - from) * (measure - low)) / (high - low);

  const rough = (high - low) / 7;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = logarithmic ? Math.ceil(rough) : power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const marks = Array.from({ length: 10 }, (_, k) => (Math.floor(low / step) + k) * step);
  const digits = high - low < 1.9 ? [1, 2, 5] : [1];
  const candidates = logarithmic ? marks.flatMap((mark) => digits.map((digit) => digit * 10 ** mark)) : marks;
  const ticks = candidates.filter((tick) => place(tick) >= low - 1e-6 && place(tick) <= high + 1e-6);
  const withZero = logarithmic && least === 0 ? [0, ...ticks.filter((tick) => tick >= 0.999 * smallest)] : ticks;
  return { place, pixel, at: (value) => pixel(place(value)), ticks: withZero };
}

/**
 * @param {Element} svg
 * @param {Scale} scale
 * @param {number} x
 * @param {number} side −1 for labels on the left, 1 for the right
 */
function drawVerticalTicks(svg, scale, x, side) {
  for (const tick of scale.ticks) {
    add(svg, "path", { d: `M${x} ${scale.at(tick)}h${5 * side}`, stroke: "#1a1a1a" });
    add(svg, "text", { x: x + 8 * side, y: scale.at(tick) + 4, "text-anchor": side < 0 ? "end" : "start" }, format(tick));
  }
}

/**
 * @param {Element} svg
 * @param {{ scale: Scale, name: string }} x
 * @param {{ scale: Scale, name: string }} y
 * @param {number} right the frame's right edge
 */
function drawAxes(svg, x, y, right) {
  const { left, top, bottom } = FRAME;
  add(svg, "rect", { class: "outline", x: left, y: top, width: right - left, height: bottom - top, stroke: "#1a1a1a" });
  for (const tick of x.scale.ticks) {
    add(svg, "path", { d: `M${x.scale.at(tick)} ${bottom}v5`, stroke: "#1a1a1a" });
    add(svg, "text", { x: x.scale.at(tick), y: bottom + 20, "text-anchor": "middle" }, format(tick));
  }
  drawVerticalTicks(svg, y.scale, left, -1);
  add(svg, "text", { x: (left + right) / 2, y: bottom + 42, "text-anchor": "middle" }, x.name);
  add(svg, "text", { transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, y.name);
}
