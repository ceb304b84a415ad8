import { json, pause, repeat } from "./api.js";
import { activity, badge, moment, nameOf, problem, progressBar, shortID, urgency } from "./describe.js";
import { Alert, fill, h, heading } from "./dom.js";
import { paperButton } from "./paper.js";

const states = ["queued", "running", "succeeded", "failed", "canceled"];

export async function listPage({ show, signal }, query) {
  const alert = new Alert();
  const outage = new Alert();
  const state = query.get("state");
  const link = (cursor, only = state) => `#/?${new URLSearchParams({ ...(only && { state: only }), ...(cursor && { cursor }) })}`;
  const filter = (only) => h("a", { href: link(null, only), "aria-current": only === state && "true" }, only ?? "all");
  const body = h("tbody");
  const table = h("table", { class: "jobs" },
    h("thead", {}, h("tr", {}, ["Job", "State", "Problem", "Progress", "Submitted"].map((name) => h("th", { scope: "col" }, name)))), body);
  const empty = h("p", { class: "empty" }, state ? `No ${state} jobs.` : "No jobs yet. Solve a file of your own, or run the paper's experiment.");
  const older = h("a", { class: "button" }, "Older jobs");

  const refresh = async () => {
    const page = await json(`/v1/jobs?${query}`, { signal });
    outage.clear();
    updateRows(body, page.jobs);
    table.hidden = page.jobs.length === 0;
    empty.hidden = !table.hidden;
    older.hidden = !page.next;
    older.href = link(page.next);
  };
  await refresh();
  show(
    heading("Jobs", h("div", { class: "actions" }, paperButton(alert, signal), h("a", { class: "button primary", href: "#/new" }, "New job"))),
    alert.element,
    outage.element,
    h("div", { class: "filters", role: "group", "aria-label": "State" }, [null, ...states].map(filter)),
    h("div", { class: "card flush" }, table, empty),
    older,
  );
  await pause(1);
  await repeat(signal, outage, () => !document.hidden && refresh());
}

// updateRows keeps each job's row and link in place, so that a refresh never takes the keyboard's focus.
function updateRows(body, jobs) {
  const listed = new Set(jobs.map((job) => job.id));
  const rows = new Map([...body.rows].map((row) => [row.dataset.id, row]));
  for (const [id, row] of rows) if (!listed.has(id)) row.remove();
  jobs.forEach((job, position) => {
    const row = rows.get(job.id) ?? newRow(job);
    if (body.rows[position] !== row) body.insertBefore(row, body.rows[position] ?? null);
    const version = JSON.stringify(job);
    if (row.version === version) return;
    row.version = version;
    fill(row.cells[1], badge(job));
    fill(row.cells[3], progressBar(job), activity(job));
  });
}

function newRow(job) {
  return h("tr", { "data-id": job.id },
    h("td", {}, h("a", { class: !job.name && "id", href: `#/jobs/${job.id}` }, nameOf(job) ?? shortID(job))),
    h("td"), h("td", {}, [problem(job), urgency(job)].filter(Boolean).join(", ")), h("td", { class: "muted" }), h("td", { class: "muted" }, moment(job.created_at)));
}
