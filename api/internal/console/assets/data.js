import { formOf, json } from "./api.js";
import { count, plural } from "./describe.js";
import { card, field, fill, h, menu, text } from "./dom.js";

// A wider table shows this many columns, and its last.
const shownColumns = 100;

const uses = {
  numeric: { number: "Number", category: "Category", out: "Leave out" },
  boolean: { number: "Yes or no", out: "Leave out" },
  categorical: { category: "Category", out: "Leave out" },
  mixed: { out: "Leave out", category: "Category" },
  left_out: { out: "Leave out", category: "Category" },
};

// DataCard takes a file, shows what the server reads in it, and lets the user say what each column is for.
export class DataCard {
  table = null; // The server's description, or null for a file that is no table.
  #input = h("input", { id: "data", name: "data", type: "file", required: true, onchange: () => this.#read() });
  #sheet = h("input", { id: "sheet", name: "sheet", placeholder: "the first with data", onchange: () => this.#read() });
  #sheetField = field("Sheet", this.#sheet, "Its name or number.");
  #missing = menu("missing", { "": "Refuse the table", mean: "Fill with the mean", drop: "Drop their rows" });
  #target = h("div");
  #preview = h("div");
  #reading = new AbortController();

  // onTarget is called with the description of the target's column, onColumns with a table's [reference, name] pairs
  // or null, and onChange when the file or its reading changes.
  constructor(alert, { onTarget, onColumns, onChange }) {
    Object.assign(this, { alert, onTarget, onColumns, onChange });
    this.element = card("Data",
      h("div", { class: "drop", ondrop: (event) => this.#drop(event) },
        field("Drop a file here, or choose one", this.#input, "A CSV, Excel, Parquet or JSON table, or a LIBSVM file. It may be compressed.")),
      h("div", { class: "fields" }, this.#target, field("Missing values", this.#missing), this.#sheetField,
        field("More columns to leave out", text("ignore", "none"), "Names or numbers, between commas.")),
      this.#preview);
    this.show(null, null);
  }

  get file() {
    return this.#input.files[0];
  }

  // show puts a file in place that has been read already.
  show(file, table) {
    if (file) {
      const transfer = new DataTransfer();
      transfer.items.add(file);
      this.#input.files = transfer.files;
    }
    this.table = table;
    this.#sheetField.hidden = !this.#sheet.value && !/\.xls[xm]$/i.test(file?.name);
    const columns = table?.columns ?? [];
    const options = table && columns.map((column, j) => [this.#reference(j), column.name]);
    this.onColumns(options);
    const control = table ? menu("target", options) : text("target", "name or number");
    fill(this.#target, field("Target column", control, "The column to predict. A LIBSVM file needs none."));
    fill(this.#preview, table && this.#rows());
    if (!table) return;
    control.selectedIndex = columns.length - 1;
    control.addEventListener("change", () => this.onTarget(columns[control.selectedIndex]));
    this.onTarget(columns.at(-1));
    if (columns.some((column) => column.missing > 0)) this.#missing.value ||= "mean";
  }

  // choices returns the columns for the parts "ignore" and "categorical", where those differ from what the server would do.
  choices() {
    const lists = { ignore: [], categorical: [] };
    for (const select of this.#preview.querySelectorAll("select:enabled")) {
      const j = Number(select.dataset.column);
      const { kind } = this.table.columns[j];
      const name = this.#reference(j);
      const quoted = /^[\w.]+$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
      if (select.value === "out" && kind !== "left_out") lists.ignore.push(quoted);
      if (select.value === "category" && kind !== "categorical") lists.categorical.push(quoted);
    }
    return lists;
  }

  // markRoles takes the menus away from the target's column and that of the events, since they are no features.
  markRoles(events) {
    const roles = new Map([[events, "The events"], [this.#target.querySelector("#target").value, "The target"]]);
    for (const select of this.#preview.querySelectorAll("select")) {
      const role = roles.get(this.#reference(Number(select.dataset.column)));
      select.disabled = Boolean(role);
      const head = select.closest("th");
      head.classList.toggle("reserved", select.disabled);
      head.querySelector("label").dataset.role = role ?? "";
    }
  }

  // A column goes by its name, unless that is shared or is the server's stand-in for none.
  #reference(j) {
    const { columns } = this.table;
    const { name } = columns[j];
    this.names ??= new WeakMap();
    if (!this.names.has(columns)) this.names.set(columns, Map.groupBy(columns, (column) => column.name));
    return this.names.get(columns).get(name).length > 1 || name === `column ${j + 1}` ? String(j + 1) : name;
  }

  #rows() {
    const { columns, rows, first_rows: firstRows, warnings } = this.table;
    const shown = [...columns.keys()].filter((j) => j < shownColumns || j === columns.length - 1);
    const hidden = columns.length > shown.length ? `, of which ${count(shown.length)} are shown` : "";
    return [
      h("p", { class: "muted", id: "shape" }, `${plural(rows, "row")} and ${plural(columns.length, "column")}${hidden}.`),
      warnings && h("ul", { class: "warnings" }, warnings.map((warning) => h("li", {}, warning))),
      h("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": "The first rows" },
        h("table", { id: "preview" },
          h("thead", {}, h("tr", {}, shown.map((j) => columnHead(columns[j], j)))),
          h("tbody", {}, firstRows.map((row) => h("tr", {}, shown.map((j) => h("td", {}, row[j]))))))),
    ];
  }

  async #read() {
    const { file } = this;
    this.#reading.abort();
    this.#reading = new AbortController();
    const { signal } = this.#reading;
    this.alert.clear();
    this.show(file, null);
    this.onChange();
    if (!file) return;
    fill(this.#preview, h("p", { class: "muted" }, "Reading…"));
    const parts = [["data", file], ...(this.#sheet.value.trim() ? [["sheet", this.#sheet.value]] : [])];
    const table = await json("/v1/columns", { method: "POST", body: formOf(parts), signal }).catch((error) => this.alert.show(error));
    if (signal.aborted) return;
    this.show(file, table?.columns?.length ? table : null);
    this.onChange();
  }

  #drop({ dataTransfer }) {
    if (dataTransfer.files.length === 0) return;
    if (dataTransfer.files.length > 1) return this.alert.show(new Error("Drop one file, which holds both the features and the target."));
    this.#input.files = dataTransfer.files;
    this.#read();
  }
}

function columnHead({ name, kind, levels, reason, missing }, j) {
  const use = menu(`use-${j}`, uses[kind] ?? uses.left_out, { name: null, "data-column": j });
  const facts = [levels && plural(levels, "level"), kind === "mixed" ? `numbers and ${reason}` : reason, missing && `${count(missing)} missing`];
  return h("th", { scope: "col" }, h("label", { for: use.id }, name), use, h("small", {}, facts.filter(Boolean).join(", ")));
}
