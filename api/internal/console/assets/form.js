import { checkAccess, submit } from "./api.js";
import { curlLine } from "./curl.js";
import { Alert, card, field, fill, h, heading, say } from "./dom.js";
import { readColumns } from "./header.js";
import { paperButton } from "./paper.js";

// A control's name is that of its part in the request. A control left empty sends nothing.
const text = (name, placeholder, value) => h("input", { id: name, name, placeholder, value, autocomplete: "off", spellcheck: "false" });
const option = ({ value, label }) => h("option", { value }, label);
const menu = (name, usual, ...others) =>
  h("select", { id: name, name }, option({ value: "", label: usual }), others.map((value) => option({ value, label: value })));
const check = (name, label, checked) => h("label", { class: "check" }, h("input", { id: name, name, type: "checkbox", value: "true", checked }), label);

const penalties = {
  none: { label: "None" },
  gamma_ratio: { label: "A share of the largest useful γ", amount: "Share", value: "0.05" },
  gamma: { label: "A given γ", amount: "γ", value: "1" },
  "path.count": { label: "A path of γ", amount: "Points on the path", value: "50" },
  "cv.folds": { label: "γ by cross-validation", amount: "Folds", value: "5" },
};

export async function formPage({ show, signal }) {
  // Ask for a missing key now, not once the form is filled in.
  await checkAccess({ signal });
  const alert = new Alert();
  const exampleAlert = new Alert();
  const curl = h("pre", { id: "curl" });
  const parts = () => [...new FormData(form)].filter(([, value]) => (value instanceof File ? value.name : value.trim()));
  const refresh = () => say(curl, curlLine(parts()));

  const solve = alert.guard(async () => {
    for (const control of form.elements) control.ariaInvalid = null;
    try {
      await submit(parts(), signal);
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
    dataCard(alert, refresh),
    settingsCard(),
    alert.element,
    h("p", {}, h("button", { id: "solve", class: "primary" }, "Solve")));
  refresh();
  show(
    heading("New job", h("div", { class: "actions" }, paperButton(exampleAlert, signal))),
    exampleAlert.element,
    h("div", { class: "split" }, form, card("The same with curl", curl)),
  );
}

function dataCard(alert, refresh) {
  const target = h("div");
  const showTarget = (columns) => {
    const control = columns.length ? h("select", { id: "target", name: "target" }, columns.map(option)) : text("target", "name or number");
    if (columns.length) control.selectedIndex = columns.length - 1;
    fill(target, field("Target column", control, "The column to predict. A LIBSVM file needs none."));
  };
  const read = async () => {
    const [file] = input.files;
    alert.clear();
    const columns = (file && (await readColumns(file).catch((error) => alert.show(error)))) ?? [];
    if (file !== input.files[0]) return;
    showTarget(columns);
    refresh();
  };
  const drop = ({ dataTransfer }) => {
    if (dataTransfer.files.length === 0) return;
    if (dataTransfer.files.length > 1) return alert.show(new Error("Drop one file, which holds both the features and the target."));
    input.files = dataTransfer.files;
    read();
  };
  const input = h("input", { id: "data", name: "data", type: "file", required: true, onchange: read });
  showTarget([]);
  return card("Data",
    h("div", { class: "drop", ondrop: drop }, field("Drop a file here, or choose one", input, "A CSV or other table, or a LIBSVM file. It may be compressed.")),
    h("div", { class: "fields" }, target, field("Columns to leave out", text("ignore", "none"), "Names or numbers, between commas.")));
}

function settingsCard() {
  const amount = h("div");
  const choose = ({ target: { value: name } }) => {
    const chosen = penalties[name];
    fill(amount, chosen.amount && field(chosen.amount, text(name, null, chosen.value)));
    amount.querySelector("input")?.setAttribute("required", "");
  };
  const penalty = h("select", { id: "penalty", onchange: choose }, Object.entries(penalties).map(([value, { label }]) => option({ value, label })));
  return card("Settings",
    h("div", { class: "fields" },
      field("ℓ1 penalty", penalty), amount,
      field("Loss", menu("loss", "squares", "logistic", "poisson", "huber", "cauchy")), field("Ridge", text("ridge", "0")),
      field("Lower bound", text("lower", "none")), field("Upper bound", text("upper", "none"))),
    h("div", { class: "actions" }, check("intercept", "Fit an intercept", true), check("standardize", "Standardise"), check("trace", "Keep a trace", true)),
    h("details", {}, h("summary", {}, "Method and limits"),
      h("div", { class: "fields" },
        field("Method", menu("method", "auto", "two-metric", "scaled-two-metric", "adaptive", "fista", "proximal-gradient")),
        field("Tolerance", text("tol", "1e-9")),
        field("Most iterations", text("max_iterations", "automatic")),
        field("Time limit in seconds", text("time_limit_seconds", "none")),
        field("Scale of huber or cauchy", text("loss_scale", "1")))));
}
