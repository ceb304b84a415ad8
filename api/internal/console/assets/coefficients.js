import { count, number } from "./describe.js";
import { h, numberTable } from "./dom.js";

const mostClasses = 30;

// nonZeros returns [index, value] pairs of a dense or sparse x.
function nonZeros(x) {
  const entries = Array.isArray(x) ? [...x.entries()] : x.indices.map((index, k) => [index, x.values[k]]);
  return entries.filter(([, value]) => value !== 0);
}

// Coefficients are those of one solution, with a column for each class if it has by_class.
export class Coefficients {
  #fits;
  #names;
  #scales;

  constructor(solution, { feature_names: names, feature_scales: scales }) {
    this.#fits = solution.by_class ?? [solution];
    this.#names = names;
    this.#scales = scales;
    const { x } = this.#fits[0];
    this.size = x.size ?? x.length;
    const effects = new Map();
    for (const fit of this.#fits) {
      for (const [j, value] of nonZeros(fit.x)) effects.set(j, Math.max(effects.get(j) ?? 0, Math.abs(value * (scales?.[j] ?? 1))));
    }
    // used has the features that are not zero, by their largest effect in any class.
    this.used = [...effects.keys()].sort((a, b) => effects.get(b) - effects.get(a));
  }

  // table shows that many features at most.
  table(most) {
    const fits = this.#fits.slice(0, mostClasses);
    const byClass = "class" in fits[0];
    const scales = !byClass && this.#scales;
    const columns = fits.map(({ x }) => new Map(nonZeros(x)));
    const digits = byClass ? 4 : 5;
    const row = (j) =>
      [this.#names?.[j] || `x[${j}]`, ...columns.map((column) => number(column.get(j) ?? 0, digits)), scales && number(columns[0].get(j) * scales[j])];
    const intercepts = fits.some((fit) => fit.intercept) && ["Intercept", ...fits.map((fit) => number(fit.intercept, digits)), scales && ""];
    const head = ["Feature", ...(byClass ? fits.map((fit) => String(fit.class)) : ["Coefficient"]), scales && "Per std. dev."];
    const left = this.#fits.length - fits.length;
    return [
      numberTable("largest", "Coefficients", head, [...this.used.slice(0, most).map(row), intercepts]),
      left > 0 && h("p", { class: "muted" }, `The CSV has all ${count(this.#fits.length)} classes.`),
    ];
  }
}
