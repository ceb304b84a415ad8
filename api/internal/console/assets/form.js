import { checkAccess, submit } from "./api.js";
import { curlLine } from "./curl.js";
import { DataCard } from "./data.js";
import { Alert, card, field, h, heading, say } from "./dom.js";
import { paperButton } from "./paper.js";
import { SettingsCard } from "./settings.js";

// drafts has, by job, the file and the settings that this tab submitted it with.
export const drafts = new Map();

export async function formPage({ show, signal }, query) {
  // Ask for a missing key now, not once the form is filled in.
  await checkAccess({ signal });
  const alert = new Alert();
  const exampleAlert = new Alert();
  const curl = h("pre", { id: "curl" });
  // It goes in the query, so it has no name attribute to make it a part of the form.
  const name = h("input", { id: "job-name", placeholder: "optional", autocomplete: "off" });
  const settings = new SettingsCard();
  const refresh = () => {
    settings.update();
    data.markRoles(settings.events);
    say(curl, curlLine(name.value.trim(), partsOf(form, data)));
  };
  const data = new DataCard(alert, { onTarget: (column) => settings.suggestLoss(column), onColumns: (columns) => settings.offerColumns(columns), onChange: refresh });

  const solve = alert.guard(async () => {
    for (const control of form.elements) control.ariaInvalid = null;
    const draft = { file: data.file, table: data.table, values: valuesOf(form) };
    try {
      await submit(name.value.trim(), partsOf(form, data), signal, (job) => drafts.set(job.id, draft));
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
      h("div", {}, settings.element, field("Name of the job", name), alert.element, h("p", {}, h("button", { id: "solve", class: "primary" }, "Solve"))),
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
    if (id === "strength" || id === "target") control.dispatchEvent(new Event("change"));
  }
}
