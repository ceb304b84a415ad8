import { card, field, fill, h, menu, text } from "./dom.js";

// A control's name is that of its part in the request. A control that is empty or disabled sends nothing.
const words = (name, usual, ...others) => menu(name, [["", usual], ...others.map((word) => [word, word])]);
const check = (name, label, checked) => h("label", { class: "check" }, h("input", { id: name, name, type: "checkbox", value: "true", checked }), label);

const strengths = {
  none: { label: "None" },
  gamma_ratio: { label: "A share of the largest useful γ", amount: "Share", value: "0.05" },
  gamma: { label: "A given γ", amount: "γ", value: "1" },
  "path.count": { label: "A path of γ", amount: "Points on the path", value: "50" },
  "cv.folds": { label: "γ by cross-validation", amount: "Folds", value: "5" },
};

// losses has what each is for, and the fields and measures that it takes beyond those of all. The first is the default.
const losses = {
  squares: { use: "For a number.", takes: ["intercept", "offset"] },
  logistic: { use: "For two classes.", takes: ["intercept", "offset", "exposure", "positive_class", "auc", "accuracy"] },
  multinomial: { use: "For any number of classes.", takes: ["intercept", "accuracy"] },
  squared_hinge: { use: "For two classes, as a support vector machine.", takes: ["intercept", "offset", "positive_class", "auc", "accuracy"] },
  binomial: { use: "For a proportion, with its trials as the weights.", takes: ["intercept", "offset", "exposure"] },
  poisson: { use: "For a count.", takes: ["intercept", "offset", "exposure"] },
  tweedie: { use: "For an amount that is never negative.", takes: ["intercept", "offset", "exposure", "loss_power"] },
  cox: { use: "For the time until an event.", takes: ["offset", "exposure", "events", "ties", "concordance"] },
  huber: { use: "For a number with outliers.", takes: ["intercept", "offset", "loss_scale"] },
  cauchy: { use: "For a number with gross outliers.", takes: ["intercept", "offset", "loss_scale"] },
};
const optional = new Set(Object.values(losses).flatMap(({ takes }) => takes));

const shapes = { mcp: "3", scad: "3.7" };

// SettingsCard has the model's and the solver's fields, and shows those that have a meaning for the choices made.
export class SettingsCard {
  #strength = menu("strength", Object.entries(strengths).map(([value, { label }]) => [value, label]), { name: null });
  #amount = h("div", { class: "slot" });
  #events = h("div", { class: "slot" });
  #interceptBounds = h("details", {}, h("summary", {}, "Bounds on the intercept"),
    h("div", { class: "fields" }, field("Least intercept", text("intercept_lower", "none")), field("Greatest intercept", text("intercept_upper", "none"))));
  #hasTable = false;

  constructor() {
    this.element = card("Settings",
      h("div", { class: "fields" },
        field("Loss", words("loss", ...Object.keys(losses)), losses.squares.use),
        this.#events,
        field("Tied times", words("ties", "efron", "breslow")),
        field("Power", text("loss_power", "1.5"), "Above 1 and at most 2, which is gamma regression."),
        field("Scale", text("loss_scale", "1"), "The residual at which an outlier begins.")),
      h("div", { class: "fields" },
        field("Penalty", this.#strength), this.#amount,
        field("Cross-validate by", words("cv.measure", "loss", "auc", "accuracy", "concordance")),
        field("Kind of penalty", words("penalty", "l1", ...Object.keys(shapes)), "mcp and scad spare large coefficients."),
        field("Shape", text("penalty_shape"), "The larger, the nearer to l1."),
        field("ℓ1 ratio", text("l1_ratio", "1"), "From 0, a ridge, to 1, a lasso."),
        field("Groups", menu("groups", { "": "None", columns: "By column" }), "A column is kept or dropped whole."),
        field("Ridge", text("ridge", "0"))),
      h("div", { class: "fields" },
        field("Lower bound", text("lower", "none")),
        field("Upper bound", text("upper", "none")),
        field("Sum of the coefficients", text("sum", "any"), "For shares: 1, with a lower bound of 0 and no intercept.")),
      h("div", { class: "actions" }, check("intercept", "Fit an intercept", true), check("standardize", "Standardise"), check("trace", "Keep a trace", true)),
      this.#interceptBounds,
      h("details", {}, h("summary", {}, "Weights and classes"),
        h("div", { class: "fields" },
          field("Column of weights", text("sample_weights", "none")),
          field("Column of offsets", text("offset", "none")),
          field("Column of exposures", text("exposure", "none"), "Its logarithm is an offset."),
          field("Positive class", text("positive_class", "the later label")))),
      h("details", {}, h("summary", {}, "Method and limits"),
        h("div", { class: "fields" },
          field("Method", words("method", "auto", "two-metric", "scaled-two-metric", "adaptive", "fista", "proximal-gradient")),
          field("Tolerance", text("tol", "1e-9")),
          field("Most iterations", text("max_iterations", "automatic")),
          field("Time limit in seconds", text("time_limit_seconds", "the server's")))));
    this.#strength.addEventListener("change", () => this.#askAmount());
    this.#standardizeWithPenalty();
    this.offerColumns(null);
  }

  // events is the column of events, or "" if none is in use.
  get events() {
    const { disabled, value } = this.#control("events");
    return disabled ? "" : value;
  }

  // offerColumns takes a table's [reference, name] pairs, or null without a table.
  offerColumns(columns) {
    this.#hasTable = Boolean(columns);
    const control = columns ? menu("events", [["", "Choose a column"], ...columns]) : text("events", "name");
    control.required = true;
    fill(this.#events, field("Column of events", control, "1 for an event, 0 if censored."));
  }

  // suggestLoss follows the target among squares, logistic and multinomial, and leaves any other choice alone.
  suggestLoss({ kind, levels }) {
    const loss = this.#control("loss");
    if (!["", "logistic", "multinomial"].includes(loss.value)) return;
    loss.value = levels > 2 ? "multinomial" : kind === "boolean" || levels === 2 ? "logistic" : "";
  }

  // update hides and disables what has no meaning. A hidden field keeps its value for when it comes back.
  update() {
    const { use, takes } = losses[this.#control("loss").value || "squares"];
    const hasGamma = this.#strength.value !== "none";
    const shape = shapes[this.#control("penalty").value];
    const measure = this.#control("cv.measure");
    const suitsLoss = (name) => !optional.has(name) || takes.includes(name);
    for (const option of measure.options) option.hidden = option.disabled = !suitsLoss(option.value);
    if (!suitsLoss(measure.value)) measure.value = "";
    const hasIntercept = suitsLoss("intercept") && this.#control("intercept").checked;
    this.#interceptBounds.hidden = !hasIntercept;
    const applies = {
      intercept_lower: hasIntercept,
      intercept_upper: hasIntercept,
      "cv.measure": this.#strength.value === "cv.folds" && [...measure.options].some((option) => option.value && !option.disabled),
      penalty: hasGamma,
      penalty_shape: hasGamma && Boolean(shape),
      l1_ratio: hasGamma,
      groups: hasGamma && this.#hasTable,
    };
    for (const control of this.element.querySelectorAll("input, select")) {
      control.disabled = !(applies[control.id] ?? suitsLoss(control.id));
      control.closest(".field, .check").hidden = control.disabled;
    }
    this.#control("penalty_shape").placeholder = shape ?? "";
    this.#control("loss-hint").textContent = use;
  }

  #control(id) {
    return this.element.querySelector(`#${CSS.escape(id)}`);
  }

  #askAmount() {
    const { amount, value } = strengths[this.#strength.value];
    fill(this.#amount, amount && field(amount, text(this.#strength.value, null, value)));
    this.#amount.querySelector("input")?.setAttribute("required", "");
  }

  // A penalty would otherwise weigh each column by its units. The user's own choice stands.
  #standardizeWithPenalty() {
    const standardize = this.#control("standardize");
    const ridge = this.#control("ridge");
    let isChosen = false;
    const follow = () => isChosen || (standardize.checked = this.#strength.value !== "none" || Number(ridge.value) > 0);
    standardize.addEventListener("change", () => (isChosen = true));
    ridge.addEventListener("input", follow);
    this.#strength.addEventListener("change", follow);
  }
}
