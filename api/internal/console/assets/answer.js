import { count, number } from "./describe.js";
import { card, field, fill, h, pairs } from "./dom.js";

const fewCoefficients = 12;
const mostCoefficients = 2000;

const scoreNames = { r2: "R²", accuracy: "Accuracy", auc: "AUC", deviance_explained: "Deviance explained", mean_loss: "Mean loss" };

export const scoreFacts = (scores) =>
  Object.entries(scoreNames).filter(([key]) => scores?.[key] != null).map(([key, name]) => [name, number(scores[key], 4)]);

// nonZeros returns [index, value] pairs of a dense or sparse x.
export function nonZeros(x) {
  const entries = Array.isArray(x) ? [...x.entries()] : x.indices.map((index, k) => [index, x.values[k]]);
  return entries.filter(([, value]) => value !== 0);
}

// Answer shows the scores and the coefficients of one solution. index is its place in a path or batch, or null for a single fit.
export class Answer {
  index = null;
  #scores = h("div");
  #coefficients = h("div");

  constructor(result) {
    this.result = result;
    const { solutions, cv } = result;
    if (solutions) this.index = cv ? cv.gammas.indexOf(cv.gamma_min) : isPath(solutions) ? solutions.length - 1 : 0;
    this.scoresCard = card(result.target ? `Predicting ${result.target}` : "The fit", solutions?.length > 1 && this.#picker(), this.#scores);
    this.coefficientsCard = card("Coefficients", this.#coefficients);
    this.#show();
  }

  get solution() {
    return this.result.solutions?.[this.index] ?? this.result;
  }

  #picker() {
    const { solutions, cv } = this.result;
    const path = isPath(solutions);
    const label = ({ name, gamma }, k) => {
      const mark = gamma === cv?.gamma_min ? " (best)" : gamma === cv?.gamma_1se ? " (within one standard error)" : "";
      return name ?? (path ? `γ = ${number(gamma, 4)}${mark}` : `Column ${k + 1}`);
    };
    const select = h("select", { id: "solution" }, solutions.map((solution, k) => h("option", {}, label(solution, k))));
    select.selectedIndex = this.index;
    select.addEventListener("change", () => {
      this.index = select.selectedIndex;
      this.#show();
    });
    return field("Solution", select);
  }

  #show(most = fewCoefficients) {
    const { solution, result: { cv, classes = solution.classes } } = this;
    const entries = nonZeros(solution.x);
    const measure = scoreNames[cv?.measure] ?? scoreNames.mean_loss;
    fill(this.#scores,
      pairs("scores", [
        ...scoreFacts(solution.scores),
        cv && [`${measure}, held out`, number((cv.scores ?? cv.mean_loss)[this.index], 4)],
        classes && ["Positive class", String(classes.at(-1))],
        ["Features in use", `${count(entries.length)} of ${count(solution.x.size ?? solution.x.length)}`],
        solution.status !== "converged" && ["Status", solution.status.replaceAll("_", " ")],
      ]),
      solution.scores && h("small", {}, "Scores that are not held out are on the rows that were fitted, and so flatter the model."));
    const showAll = () => {
      this.#show(mostCoefficients);
      this.#coefficients.querySelector("table").focus();
    };
    const left = entries.length - most;
    fill(this.#coefficients,
      this.#table(entries, most),
      left > 0 && most < mostCoefficients && h("button", { id: "more", onclick: showAll }, `Show ${count(Math.min(left, mostCoefficients - most))} more`),
      left > 0 && most === mostCoefficients && h("p", { class: "muted" }, `The CSV has the other ${count(left)}.`));
  }

  #table(entries, most) {
    const { feature_names: names, feature_scales: scales } = this.result;
    const size = ([j, value]) => value * (scales?.[j] ?? 1);
    const top = entries.toSorted((a, b) => Math.abs(size(b)) - Math.abs(size(a))).slice(0, most);
    const row = (name, ...numbers) => h("tr", {}, h("th", { scope: "row" }, name), numbers.slice(0, scales ? 2 : 1).map((value) => h("td", {}, value)));
    return h("table", { id: "largest", class: "numbers", tabindex: -1 },
      h("thead", {}, h("tr", {}, ["Feature", "Coefficient", scales && "Per std. dev."].filter(Boolean).map((name) => h("th", { scope: "col" }, name)))),
      h("tbody", {},
        top.map((entry) => row(names?.[entry[0]] || `x[${entry[0]}]`, number(entry[1], 5), number(size(entry), 3))),
        this.solution.intercept !== 0 && row("Intercept", number(this.solution.intercept, 5), "")));
  }
}

// The columns of a batch each have their own gamma_max, and with a ratio their own γ.
const isPath = (solutions) => solutions.every((s) => s.gamma_max === solutions[0].gamma_max) && solutions.some((s) => s.gamma !== solutions[0].gamma);
