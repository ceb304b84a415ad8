import { count, number } from "./describe.js";
import { h, numberTable } from "./dom.js";

const mostMultipliers = 100;

// multipliers lists those of one solution. With by_class they are those of each class in turn.
export function multipliers({ multipliers: values, by_class: fits }) {
  const perClass = values.length / (fits?.length ?? 1);
  const name = (k) => (fits ? `${k % perClass}, for ${fits[Math.floor(k / perClass)].class}` : String(k));
  const rows = values.slice(0, mostMultipliers).map((value, k) => [name(k), number(value, 5)]);
  const left = values.length - rows.length;
  return h("details", { open: values.length === 1 }, h("summary", {}, "Multipliers"),
    numberTable("multipliers", "Multipliers", ["Constraint", "Multiplier"], rows),
    h("small", {}, "Each is how fast the objective falls as its limit rises. They count from 0, with any sum first."),
    left > 0 && h("p", { class: "muted" }, `The JSON has the other ${count(left)}.`));
}
