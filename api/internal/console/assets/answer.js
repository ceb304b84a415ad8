import { Coefficients } from "./coefficients.js";
import { count, number } from "./describe.js";
import { card, field, fill, h, pairs } from "./dom.js";
import { multipliers } from "./multipliers.js";

const fewCoefficients = 12;
const mostCoefficients = 2000;

const scoreNames = { r2: "R²", accuracy: "Accuracy", auc: "AUC", concordance: "Concordance", deviance_explained: "Deviance explained", mean_loss: "Mean loss" };

export const scoreFacts = (scores) =>
  Object.entries(scoreNames).filter(([key]) => scores?.[key] != null).map(([key, name]) => [name, number(scores[key], 4)]);

// Answer shows the scores and the coefficients of one solution. index is its place in a path or batch, or null for a single fit.
export class Answer {
  index = null;
  #scores = h("div");
  #coefficients = h("div");

  constructor(result) {
    this.result = result;
    const { solutions, cv } = result;
    if (solutions) this.index = cv ? cv.gammas.indexOf(cv.gamma_min) : isPath(solutions) ? solutions.length - 1 : 0;
    this.scoresCard = card(title(result), solutions?.length > 1 && this.#picker(), this.#scores);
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
    const coefficients = new Coefficients(solution, this.result);
    const measure = scoreNames[cv?.measure] ?? scoreNames.mean_loss;
    fill(this.#scores,
      pairs("scores", [
        ...scoreFacts(solution.scores),
        cv && [`${measure}, held out`, number((cv.scores ?? cv.mean_loss)[this.index], 4)],
        solution.by_class ? ["Classes", count(solution.by_class.length)] : classes && ["Positive class", String(classes.at(-1))],
        ["Features in use", `${count(coefficients.used.length)} of ${count(coefficients.size)}`],
        this.index !== null && solution.constraint_violation != null && ["Constraint violation", number(solution.constraint_violation)],
        solution.status !== "converged" && ["Status", solution.status.replaceAll("_", " ")],
      ]),
      solution.scores && h("small", {}, "Scores that are not held out are on the rows that were fitted, and so flatter the model."));
    const showAll = () => {
      this.#show(mostCoefficients);
      this.#coefficients.querySelector("table").focus();
    };
    const left = coefficients.used.length - most;
    fill(this.#coefficients,
      coefficients.table(most),
      left > 0 && most < mostCoefficients && h("button", { id: "more", onclick: showAll }, `Show ${count(Math.min(left, mostCoefficients - most))} more`),
      left > 0 && most === mostCoefficients && h("p", { class: "muted" }, `The CSV has the other ${count(left)}.`),
      solution.multipliers && multipliers(solution));
  }
}

function title({ target, loss }) {
  if (!target) return "The fit";
  return loss === "cox" ? `Predicting the risk over ${target}` : `Predicting ${target}`;
}

// The columns of a batch each have their own gamma_max, and with a ratio their own γ.
const isPath = (solutions) => solutions.every((s) => s.gamma_max === solutions[0].gamma_max) && solutions.some((s) => s.gamma !== solutions[0].gamma);
