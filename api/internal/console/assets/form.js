import { checkAccess, submit } from "./api.js";
import { curlLine } from "./curl.js";
import { DataCard } from "./data.js";
import { Alert, card, field, fill, h, heading, menu, say, text } from "./dom.js";
import { paperButton } from "./paper.js";

// A control's name is that of its part in the request. A control left empty sends nothing.
const words = (name, usual, ...others) => menu(name, [["", usual], ...others.map((word) => [word, word])]);
const check = (name, label, checked) => h("label", { class: "check" }, h("input", { id: name, name, type: "checkbox", value: "true", checked }), label);

const penalties = {
  none: { label: "None" },
  gamma_ratio: { label: "A share of the largest useful γ", amount: "Share", value: "0.05" },
  gamma: { label: "A given γ", amount: "γ", value: "1" },
  "path.count": { label: "A path of γ", amount: "Points on the path", value: "50" },
  "cv.folds": { label: "γ by cross-validation", amount: "Folds", value: "5" },
};

// drafts has, by job, the file and the settings that this tab submitted it with.
export const drafts = new Map();

export async function formPage({ show, signal }, query) {
  // Ask for a missing key now, not once the form is filled in.
  await checkAccess({ signal });
  const alert = new Alert();
  const exampleAlert = new Alert();
  const curl = h("pre", { id: "curl" });
  const settings = settingsCard();
  const refresh = () => say(curl, curlLine(partsOf(form, data)));
  const data = new DataCard(alert, { onTarget: (column) => suggestLoss(settings.querySelector("#loss"), column), onChange: refresh });

  const solve = alert.guard(async () => {
    for (const control of form.elements) control.ariaInvalid = null;
    const draft = { file: data.file, table: data.table, values: valuesOf(form) };
    try {
      await submit(partsOf(form, data), signal, (job) => drafts.set(job.id, draft));
    } catch (error) {
      const control = error.field && form.elements.namedItem(error.field.replace(/^options\./, ""));
      if (control) {
        control.ariaInvalid = "true";
        control.closest("details")?.setAttribute("open", "");
      }
      throw error;
    }
  });
  const form = h("form", { onsubmit: solve, oninput: refresh, onchange: refresh },
    data.element,
    h("div", { class: "split" },
      h("div", {}, settings, alert.element, h("p", {}, h("button", { id: "solve", class: "primary" }, "Solve"))),
      card("The same with curl", curl)));
  const draft = drafts.get(query.get("like"));
  if (draft) restore(form, data, draft);
  refresh();
  show(heading("New job", h("div", { class: "actions" }, paperButton(exampleAlert, signal))), exampleAlert.element, form);
}

function partsOf(form, data) {
  const parts = new Map([...new FormData(form)].filter(([, value]) => (value instanceof File ? value.name : value.trim())));
  for (const [name, columns] of Object.entries(data.choices())) {
    if (columns.length > 0) parts.set(name, [...columns, parts.get(name)].filter(Boolean).join(","));
  }
  return [...parts];
}

const valuesOf = (form) =>
  [...form.querySelectorAll("input:not([type=file]), select")].map((control) => [control.id, control.type === "checkbox" ? control.checked : control.value]);

// restore goes in the form's order, since a menu may bring the control after it.
function restore(form, data, { file, table, values }) {
  data.show(file, table);
  for (const [id, value] of values) {
    const control = form.querySelector(`#${CSS.escape(id)}`);
    control[control.type === "checkbox" ? "checked" : "value"] = value;
    if (id === "penalty" || id === "target") control.dispatchEvent(new Event("change"));
  }
}

// suggestLoss moves between squares and logistic with the target, and leaves any other choice alone.
function suggestLoss(loss, { kind, levels }) {
  if (loss.value === "" || loss.value === "logistic") loss.value = kind === "boolean" || levels === 2 ? "logistic" : "";
}

function settingsCard() {
  const amount = h("div");
  const standardize = check("standardize", "Standardise");
  const ridge = text("ridge", "0");
  const penalty = menu("penalty", Object.entries(penalties).map(([value, { label }]) => [value, label]), { name: null });
  // A penalty would otherwise weigh each column by its units. The user's own choice stands.
  let isChosen = false;
  standardize.addEventListener("change", () => (isChosen = true));
  const follow = () => isChosen || (standardize.control.checked = penalty.value !== "none" || Number(ridge.value) > 0);
  ridge.addEventListener("input", follow);
  penalty.addEventListener("change", () => {
    const chosen = penalties[penalty.value];
    fill(amount, chosen.amount && field(chosen.amount, text(penalty.value, null, chosen.value)));
    amount.querySelector("input")?.setAttribute("required", "");
    follow();
  });
  return card("Settings",
    h("div", { class: "fields" },
      field("ℓ1 penalty", penalty), amount,
      field("Loss", words("loss", "squares", "logistic", "poisson", "huber", "cauchy")), field("Ridge", ridge),
      field("Lower bound", text("lower", "none")), field("Upper bound", text("upper", "none"))),
    h("div", { class: "actions" }, check("intercept", "Fit an intercept", true), standardize, check("trace", "Keep a trace", true)),
    h("details", {}, h("summary", {}, "Weights and classes"),
      h("div", { class: "fields" },
        field("Column of weights", text("sample_weights", "none")),
        field("Column of exposures", text("exposure", "none"), "For counts, with the loss poisson."),
        field("Positive class", text("positive_class", "the later label")),
        field("Cross-validate by", words("cv.measure", "loss", "auc", "accuracy")))),
    h("details", {}, h("summary", {}, "Method and limits"),
      h("div", { class: "fields" },
        field("Method", words("method", "auto", "two-metric", "scaled-two-metric", "adaptive", "fista", "proximal-gradient")),
        field("Tolerance", text("tol", "1e-9")),
        field("Most iterations", text("max_iterations", "automatic")),
        field("Time limit in seconds", text("time_limit_seconds", "none")),
        field("Scale of huber or cauchy", text("loss_scale", "1")))));
}
