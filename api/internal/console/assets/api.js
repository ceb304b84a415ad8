const keyItem = "twometric-api-key";

export const apiKey = () => sessionStorage.getItem(keyItem);

export function setAPIKey(key) {
  if (key) sessionStorage.setItem(keyItem, key);
  else sessionStorage.removeItem(keyItem);
}

// APIError has the answer's HTTP status, or 0 if there was no answer, and the field at fault if one was named.
class APIError extends Error {
  constructor(status, message, field) {
    super(message);
    Object.assign(this, { status, field });
  }
}

export async function call(path, { key = apiKey(), ...options } = {}) {
  // The first header shows a server without keys that this page is its own, even if a proxy rewrites Host.
  const headers = { "X-Requested-With": "twometric", ...(key && { Authorization: `Bearer ${key}` }) };
  let response;
  try {
    response = await fetch(path, { ...options, headers });
  } catch (error) {
    options.signal?.throwIfAborted();
    throw new APIError(0, `The request did not reach the server (${error.message}).`);
  }
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new APIError(response.status, problem.detail ?? `The server answered with status ${response.status}.`, problem.field);
}

export const json = async (path, options) => (await call(path, options)).json();

export const checkAccess = (options) => json("/v1/jobs?limit=1", options);

// formOf makes a request's body of [name, value] parts.
export function formOf(parts) {
  const body = new FormData();
  for (const [name, value] of parts) body.append(name, value);
  return body;
}

// save has the browser download an answer under that name.
export async function save(response, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(await response.blob()), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const jobsPath = (name) => (name ? `/v1/jobs?${new URLSearchParams({ name })}` : "/v1/jobs");

// submit sends the parts and opens the new job, unless the user has moved on meanwhile.
export async function submit(name, parts, signal, onAccepted) {
  const job = await json(jobsPath(name), { method: "POST", body: formOf(parts) });
  onAccepted?.(job);
  if (!signal.aborted) location.hash = `#/jobs/${job.id}`;
}

// follow reads a job's event stream until it closes. EventSource cannot send a key.
export async function follow(path, signal, onJob) {
  const response = await call(`${path}/events`, { signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let partial = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (partial + chunk.value).split("\n");
    partial = lines.pop();
    for (const line of lines) if (line.startsWith("data:")) onJob(JSON.parse(line.slice("data:".length)));
  }
}

export const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));

// repeat runs step each second until it returns true or the page is left. It shows and outlasts the errors that pass,
// such as a restart of the server, and throws the others.
export async function repeat(signal, alert, step) {
  for (let delay = 1; !signal.aborted; await pause(delay)) {
    try {
      if (await step()) return;
      delay = 1;
    } catch (error) {
      if (error.status >= 400 && error.status < 500 && error.status !== 429) throw error;
      alert.show(error);
      delay = Math.min(2 * delay, 16);
    }
  }
  signal.throwIfAborted();
}
