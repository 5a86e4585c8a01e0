import { makeSource } from "../../src/live.js";
import { opened } from "../../src/view.js";

function key(name, symbol, example, more = {}) {
  return {
    name,
    words: name,
    symbol,
    example,
    kind: "number",
    fallback: "none",
    isUsual: true,
    ...more,
  };
}

const keys = [
  key("geometry", "", "", { kind: "choice" }),
  key("km", "Km", "1"),
  key("stress_ratio", "σo/σc", "1"),
  key("alpha_e", "αe", "2"),
  key("flow_index", "n", "0.7", { limits: [0.1, 1] }),
  key("roughness_model", "", "", { rivals: ["alpha_e"] }),
  key("hole", "a", "0.3", { group: "Inlet", needs: "flaw" }),
  key("flaw", "b", "0.03", { group: "Inlet" }),
  key("viscosity", "μ", "1 Pa·s"),
];

export const source = makeSource({
  keys: { scaled: keys, physical: keys },
  quantities: [{ id: "length", column: "length", isTimed: true, unit: "L_coh" }],
  palette: { series: ["a", "b", "c", "d", "e", "f"] },
});

export const start = opened(
  {
    point: { km: "2", stress_ratio: "10", alpha_e: "2" },
    x: "km",
    y: "stress_ratio",
    quantity: "length",
    curve: "length",
  },
  source,
);

/** Numbers from 0 to 1, the same in every run. */
export function seeded(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}
