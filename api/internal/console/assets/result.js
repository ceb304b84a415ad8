import { call, repeat } from "./api.js";
import { count, number } from "./describe.js";
import { Alert, card, fill, h } from "./dom.js";

const listedCoefficients = 12;

const plots = [
  { name: "convergence", title: "Convergence", alt: "Optimality and effort over the course of the solve", has: (r) => r.trace || r.solutions },
  { name: "coefficients", title: "Coefficients", alt: "The coefficients and their bounds", has: () => true },
  { name: "path", title: "Path", alt: "The coefficients against γ", has: (r) => r.solutions?.length > 1 },
  { name: "cv", title: "Cross-validation", alt: "The held-out loss against γ", has: (r) => r.cv },
];

export function showResult(output, path, result, signal) {
  const entries = result.x && nonZeros(result.x);
  const cards = [
    ...plots.filter((plot) => plot.has(result)).map((plot) => plotCard(plot, path, signal)),
    entries?.length > 0 && card("Largest coefficients", largest(entries, result.feature_names)),
    card("Evidence", evidence(result, entries)),
  ].filter(Boolean);
  fill(output,
    result.warnings && card("Warnings", h("ul", { id: "warnings" }, result.warnings.map((warning) => h("li", {}, warning)))),
    h("div", { class: "columns" },
      h("div", {}, cards.filter((_, i) => i % 2 === 0)),
      h("div", {}, cards.filter((_, i) => i % 2 === 1))),
    !plots[0].has(result) && h("p", { class: "muted" }, "This job kept no trace, so it has no convergence plot."),
    result.notes && card("How the files were read", h("ul", {}, result.notes.map((note) => h("li", {}, note)))));
}

// A plot is an image, never inline SVG, so nothing in it can act on the page.
function plotCard({ name, title, alt }, path, signal) {
  const alert = new Alert();
  const place = h("div", { class: "muted" }, "Drawing…");
  const section = h("section", { class: "card plot", "aria-label": title }, alert.element, place);
  const draw = async () => {
    const response = await call(`${path}/plots/${name}`, { signal });
    const src = URL.createObjectURL(await response.blob());
    signal.addEventListener("abort", () => URL.revokeObjectURL(src));
    alert.clear();
    fill(place, h("img", { id: `plot-${name}`, src, alt }));
    return true;
  };
  repeat(signal, alert, draw).catch((error) => {
    if (error.status === 409) section.remove();
    place.remove();
    alert.show(error);
  });
  return section;
}

// nonZeros returns [index, value] pairs of a dense or sparse x.
function nonZeros(x) {
  const entries = Array.isArray(x) ? [...x.entries()] : x.indices.map((index, k) => [index, x.values[k]]);
  return entries.filter(([, value]) => value !== 0);
}

function evidence(r, entries) {
  const facts = [
    [r.x ? "Objective" : "Sum of objectives", number(r.objective, 10)],
    ["Optimality", `${number(r.optimality)} (tolerance ${number(r.tol)})`],
    ["Duality gap", number(r.duality_gap)],
    entries && ["Non-zeros", `${count(entries.length)} of ${count(r.x.size ?? r.x.length)}`],
    r.intercept && ["Intercept", number(r.intercept, 6)],
    r.gamma && ["γ", number(r.gamma, 6)],
    r.gamma_max && ["Largest useful γ", number(r.gamma_max, 6)],
    r.cv && ["γ within one standard error", number(r.cv.gamma_1se, 6)],
    r.solutions && ["Solutions", count(r.solutions.length)],
    ["Method", [r.method, r.metric].filter(Boolean).join(", ")],
    ["Iterations", count(r.iterations)],
    ["Backtracks", count(r.backtracks)],
  ];
  return pairs("evidence", facts.filter(Boolean));
}

function largest(entries, names) {
  const top = entries.toSorted((a, b) => Math.abs(b[1]) - Math.abs(a[1])).slice(0, listedCoefficients);
  return pairs("largest", top.map(([index, value]) => [names?.[index] || `x[${index}]`, number(value, 6)]));
}

const pairs = (id, rows) => h("dl", { id }, rows.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));
