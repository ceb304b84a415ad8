import { Alert, fill, h, heading } from "./dom.js";
import { formPage } from "./form.js";
import { jobPage } from "./job.js";
import { keyPage } from "./key.js";
import { listPage } from "./list.js";

const main = document.querySelector("main");
let visit = new AbortController();

// A page calls show with its content, and may go on updating it until signal aborts.
function open(page, path, query) {
  const id = path.match(/^\/jobs\/([\w-]+)$/)?.[1];
  if (id) return jobPage(page, id);
  if (path === "/") return listPage(page, new URLSearchParams(query));
  if (path === "/new") return formPage(page, new URLSearchParams(query));
  if (path === "/key") return keyPage(page, () => (location.hash = "#/"));
  throw new Error("There is no such page.");
}

async function route() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const [path, query] = (location.hash.slice(1) || "/").split("?");
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${path}` ? "page" : null;

  const show = (...content) => {
    if (signal.aborted) return;
    const title = fill(main, ...content).querySelector("h1");
    document.title = `${title.textContent} · twometric`;
    scrollTo(0, 0);
    (main.querySelector("[data-focus]") ?? title).focus({ preventScroll: true });
  };
  const page = { signal, show };
  try {
    await open(page, path, query);
  } catch (error) {
    if (error.status === 401) return keyPage(page, route, "This server needs a valid API key.");
    const alert = new Alert();
    show(heading("This page cannot be shown"), alert.element, h("p", {}, h("button", { onclick: route }, "Try again")));
    alert.show(error);
  }
}

// A file dropped beside the form's field would otherwise replace the console.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
addEventListener("hashchange", route);
route();
