import { Answer } from "./answer.js";
import { call, repeat } from "./api.js";
import { count, number } from "./describe.js";
import { Alert, card, fill, h, pairs } from "./dom.js";
import { predictCard } from "./predict.js";

const narrowestPlot = 300;

const plots = [
  { name: "cv", title: "Cross-validation", alt: "The held-out score against γ", has: (r) => r.cv },
  { name: "path", title: "Path", alt: "The coefficients against γ", has: (r) => r.solutions?.length > 1 },
  { name: "coefficients", title: "Coefficients", alt: "The coefficients and their bounds", has: () => true },
  { name: "convergence", title: "Convergence", alt: "Optimality and effort over the course of the solve", has: (r) => r.trace || r.solutions },
];

// showResult leads with the answer. The solver's evidence comes after it.
export function showResult(output, job, result, signal) {
  const answer = new Answer(result);
  const columns = (left, right) => h("div", { class: "columns" }, h("div", {}, left), h("div", {}, right));
  // Each plot is drawn at about its column's width, so that its text keeps its size.
  const width = Math.round(matchMedia("(max-width: 800px)").matches ? output.clientWidth - 30 : output.clientWidth / 2 - 18);
  const drawn = plots.filter((plot) => plot.has(result)).map((plot) => plotCard(plot, `/v1/jobs/${job.id}`, Math.max(width, narrowestPlot), signal));
  const cards = [...drawn, card("Evidence", h("p", { id: "message" }, result.message), evidence(result))];
  // The message names the rows that conflict, without which the coefficients would mislead.
  const warnings = [result.status === "infeasible" && result.message, ...(result.warnings ?? [])].filter(Boolean);
  fill(output,
    warnings.length > 0 && h("ul", { id: "warnings", class: "warnings", "aria-label": "Warnings" }, warnings.map((warning) => h("li", {}, warning))),
    h("div", { class: "columns answer" }, answer.scoresCard, answer.coefficientsCard, Boolean(result.loss ?? job.problem?.loss) && predictCard(job, answer, signal)),
    columns(cards.filter((_, i) => i % 2 === 0), cards.filter((_, i) => i % 2 === 1)),
    !result.trace && !result.solutions && h("p", { class: "muted" }, "This job kept no trace, so it has no convergence plot."),
    result.notes && card("How the files were read", h("ul", {}, result.notes.map((note) => h("li", {}, note)))));
}

// A plot is an image, never inline SVG, so nothing in it can act on the page.
function plotCard({ name, title, alt }, path, width, signal) {
  const alert = new Alert();
  const place = h("div", { class: "muted" }, "Drawing…");
  const section = h("section", { class: "card plot", "aria-label": title }, alert.element, place);
  const draw = async () => {
    const response = await call(`${path}/plots/${name}?width=${width}`, { signal });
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

function evidence(r) {
  const facts = [
    [r.x || r.by_class ? "Objective" : "Sum of objectives", number(r.objective, 10)],
    ["Optimality", `${number(r.optimality)} (tolerance ${number(r.tol)})`],
    ["Duality gap", number(r.duality_gap)],
    r.constraint_violation != null && ["Constraint violation", number(r.constraint_violation)],
    r.gamma && ["γ", number(r.gamma, 6)],
    r.gamma_max && ["Largest useful γ", number(r.gamma_max, 6)],
    r.cv && ["γ within one standard error", number(r.cv.gamma_1se, 6)],
    r.solutions && ["Solutions", count(r.solutions.length)],
    ["Method", [r.method, r.metric].filter(Boolean).join(", ")],
    ["Iterations", count(r.iterations)],
    ["Backtracks", count(r.backtracks)],
  ];
  return pairs("evidence", facts);
}
