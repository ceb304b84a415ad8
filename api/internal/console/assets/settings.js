import { card, field, fill, h, menu, text } from "./dom.js";

// A control's name is that of its part in the request. A control that is empty or disabled sends nothing.
const words = (name, usual, ...others) => menu(name, [["", usual], ...others.map((word) => [word, word])]);
const check = (name, label, checked) => h("label", { class: "check" }, h("input", { id: name, name, type: "checkbox", checked }), label);
const required = (control) => Object.assign(control, { required: true });
const stateOf = (control) => (control.type === "checkbox" ? "checked" : "value");

const strengths = {
  none: { label: "None" },
  gamma_ratio: { label: "A share of the largest useful γ", amount: "Share", value: "0.05" },
  gamma: { label: "A given γ", amount: "γ", value: "1" },
  "path.count": { label: "A path of γ", amount: "Points on the path", value: "50" },
  "cv.folds": { label: "γ by cross-validation", amount: "Folds", value: "5" },
};

// losses has what each is for, and the fields and measures that it takes beyond those of all, or refuses. The first is the default.
const losses = {
  squares: { use: "For a number.", takes: ["intercept", "offset"] },
  logistic: { use: "For two classes.", takes: ["intercept", "offset", "positive_class", "auc", "accuracy"] },
  multinomial: { use: "For any number of classes.", takes: ["intercept", "accuracy"] },
  squared_hinge: { use: "For two classes, as a support vector machine.", takes: ["intercept", "offset", "positive_class", "auc", "accuracy"] },
  binomial: { use: "For a proportion, with its trials as the weights.", takes: ["intercept", "offset"] },
  poisson: { use: "For a count.", takes: ["intercept", "offset", "exposure"] },
  tweedie: { use: "For an amount that is never negative.", takes: ["intercept", "offset", "exposure", "loss_power"] },
  cox: { use: "For the time until an event.", takes: ["offset", "exposure", "events", "ties", "concordance"] },
  huber: { use: "For a number with outliers.", takes: ["intercept", "offset", "loss_scale"] },
  cauchy: { use: "For a number with gross outliers.", takes: ["intercept", "offset", "loss_scale"] },
  quantile: { use: "For a median, or another quantile of a number.", takes: ["intercept", "offset", "quantile"], refuses: ["groups"] },
};
const optional = new Set(Object.values(losses).flatMap(({ takes }) => takes));

const shapes = { mcp: "3", scad: "3.7" };

// These take a column by its name, since the server reads a bare number as an array.
const namedRoles = { sample_weights: "The weights", offset: "The offsets", exposure: "The exposures", events: "The events" };

function suggestedLoss({ kind, levels } = {}) {
  if (levels > 2) return "multinomial";
  return kind === "boolean" || levels === 2 ? "logistic" : "";
}

// SettingsCard has the model's and the solver's fields, and shows those that have a meaning for the choices made.
export class SettingsCard {
  #strength = menu("strength", Object.entries(strengths).map(([value, { label }]) => [value, label]), { name: null });
  #events = h("div", { class: "slot" });
  #interceptBounds = h("details", {}, h("summary", {}, "Bounds on the intercept"),
    h("div", { class: "fields" }, field("Least intercept", text("intercept_lower", "none")), field("Greatest intercept", text("intercept_upper", "none"))));
  #entered = new Map(); // By control, what the user put in it. Only the others follow the file and each other.
  #eventsSource; // What the control for events was made for.

  constructor() {
    this.element = card("Settings",
      h("div", { class: "fields" },
        field("Loss", words("loss", ...Object.keys(losses)), losses.squares.use),
        this.#events,
        field("Tied times", words("ties", "efron", "breslow")),
        field("Power", text("loss_power", "1.5"), "Above 1 and at most 2, which is gamma regression."),
        field("Quantile", text("quantile", "0.5"), "Between 0 and 1. At 0.9, nine in ten targets lie below the fit."),
        field("Scale", text("loss_scale"), "The residual at which an outlier begins, or auto to estimate it.")),
      h("div", { class: "fields" },
        field("Penalty", this.#strength),
        ...Object.entries(strengths).map(([name, { amount, value }]) => amount && field(amount, required(text(name, null, value)))),
        field("Cross-validate by", words("cv.measure", "loss", "auc", "accuracy", "concordance")),
        field("Kind of penalty", words("penalty", "l1", ...Object.keys(shapes)), "mcp and scad spare large coefficients."),
        field("Shape", text("penalty_shape"), "The larger, the nearer to l1."),
        field("ℓ1 ratio", text("l1_ratio", "1"), "From 0, a ridge, to 1, a lasso."),
        field("Groups", menu("groups", { "": "None", columns: "By column" }), "A column is kept or dropped whole."),
        field("Ridge", text("ridge", "0"))),
      h("div", { class: "fields" },
        field("Lower bound", text("lower", "none")),
        field("Upper bound", text("upper", "none")),
        field("Sum of the coefficients", text("sum", "any"), "For shares: 1, with a lower bound of 0.")),
      h("div", { class: "actions" }, check("intercept", "Fit an intercept"), check("standardize", "Standardise"), check("trace", "Keep a trace", true)),
      this.#interceptBounds,
      h("details", {}, h("summary", {}, "Weights and classes"),
        h("div", { class: "fields" },
          field("Column of weights", text("sample_weights", "none")),
          field("Column of offsets", text("offset", "none")),
          field("Column of exposures", text("exposure", "none"), "How long each row was observed."),
          field("Positive class", text("positive_class", "the later label")))),
      h("details", {}, h("summary", {}, "Method and limits"),
        h("div", { class: "fields" },
          field("Method", words("method", "auto", "two-metric", "scaled-two-metric", "adaptive", "fista", "proximal-gradient")),
          field("Tolerance", text("tol", "1e-9")),
          field("Most iterations", text("max_iterations", "automatic")),
          field("Time limit in seconds", text("time_limit_seconds", "the server's")))));
    this.element.addEventListener("input", ({ target }) => this.#entered.set(target.id, target[stateOf(target)]));
  }

  get hasEvents() {
    return !this.#control("events").disabled;
  }

  // roles has a label for each column of the table that is no feature.
  roles(columns) {
    if (!columns) return new Map();
    const named = Object.entries(namedRoles).map(([id, role]) => [columns.byName(this.#sent(id)), role]);
    return new Map([...named, [columns.target, "The target"]].filter(([column]) => column));
  }

  // parts has each box as true or false, so that the fit is the one that the form shows.
  parts() {
    return [...this.element.querySelectorAll("[name]")].map(({ name }) => [name, this.#sent(name)]).filter(([, value]) => value);
  }

  snapshot() {
    return new Map(this.#entered);
  }

  restore(entered) {
    this.#entered = new Map(entered);
    for (const [id, value] of entered) if (id !== "events") this.#set(id, value);
  }

  // update gives the API's default to what the user has not set, and hides and disables what has no meaning. A hidden field
  // keeps its value for when it comes back.
  update({ columns, isLIBSVM }) {
    this.#offerEvents(columns, isLIBSVM);
    this.#suggest("loss", suggestedLoss(columns?.target));
    this.#suggest("intercept", !isLIBSVM && !this.#control("sum").value.trim());
    this.#suggest("standardize", !isLIBSVM);
    this.#control("loss_scale").placeholder = isLIBSVM ? "1" : "auto";

    const { use, takes, refuses = [] } = losses[this.#control("loss").value || "squares"];
    const suitsLoss = (name) => !optional.has(name) || takes.includes(name);
    const measures = [...this.#control("cv.measure").options];
    for (const option of measures) option.hidden = option.disabled = !suitsLoss(option.value);
    this.#suggest("cv.measure", "");

    const strength = this.#strength.value;
    const hasGamma = strength !== "none";
    const shape = shapes[this.#control("penalty").value];
    const hasIntercept = suitsLoss("intercept") && this.#control("intercept").checked;
    this.#interceptBounds.hidden = !hasIntercept;
    const applies = {
      ...Object.fromEntries(Object.keys(strengths).map((name) => [name, name === strength])),
      intercept_lower: hasIntercept,
      intercept_upper: hasIntercept,
      "cv.measure": strength === "cv.folds" && measures.some((option) => option.value && !option.disabled),
      penalty: hasGamma,
      penalty_shape: hasGamma && Boolean(shape),
      l1_ratio: hasGamma,
      groups: hasGamma && !isLIBSVM && !refuses.includes("groups"),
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

  #sent(id) {
    const control = this.#control(id);
    return control.disabled ? "" : String(control[stateOf(control)]).trim();
  }

  #set(id, value) {
    const control = this.#control(id);
    control[stateOf(control)] = value;
  }

  // suggest sets a control to the user's own choice if that is on offer, and otherwise to usual.
  #suggest(id, usual) {
    const choice = this.#entered.get(id) ?? usual;
    const { options } = this.#control(id);
    const isOnOffer = !options || [...options].some((option) => option.value === choice && !option.disabled);
    this.#set(id, isOnOffer ? choice : usual);
  }

  #offerEvents(columns, isLIBSVM) {
    const source = columns?.list ?? isLIBSVM;
    if (source === this.#eventsSource) return;
    this.#eventsSource = source;
    const names = (columns?.list ?? []).map(({ name }) => [name, name]);
    const control = isLIBSVM ? text("events", "[1, 0, …]") : menu("events", [["", "Choose a column"], ...names]);
    fill(this.#events, field(isLIBSVM ? "Events" : "Column of events", required(control), "1 for an event, 0 if censored."));
    this.#suggest("events", "");
  }
}
