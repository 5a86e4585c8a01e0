// The colour of a value. Its bar comes with the map, from the rules of `plot`.

import { makeScale } from "./scale.js";

export const INK = "#1c2430";
export const SOFT = "#586174";

/**
 * The colour at a `share` of the bar, or at its nearer end.
 * @param {Colours} colours
 * @param {Palette} palette
 * @param {number} share
 */
export function colourAlong({ ramp, span }, palette, share) {
  const stops = palette[ramp];
  const position = span[0] + Math.min(1, Math.max(0, share)) * (span[1] - span[0]);
  const place = Math.min(1, Math.max(0, position)) * (stops.length - 1);
  if (ramp === "stages") return stops[Math.round(place)];
  const index = Math.min(Math.floor(place), stops.length - 2);
  const channels = [1, 3, 5].map((start) => {
    const [from, to] = [stops[index], stops[index + 1]].map((stop) =>
      parseInt(stop.slice(start, start + 2), 16),
    );
    return Math.round(from + (place - index) * (to - from));
  });
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

/**
 * @param {Colours} colours
 * @param {Palette} palette
 * @param {number} value
 */
export function colourOf(colours, palette, value) {
  return colourAlong(
    colours,
    palette,
    makeScale(colours).at(colours.isLog ? Math.max(value, 1e-300) : value),
  );
}
