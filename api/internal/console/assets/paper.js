import { submit } from "./api.js";
import { h } from "./dom.js";

const rows = 256;
const columns = 512;

// paperButton runs the LASSO experiment of Hanju Wu and Yue Xie, "A study on two-metric projection methods", at the
// sizes of docs/algorithms.md.
export function paperButton(alert, signal) {
  const run = () => submit("The paper's experiment", [["problem", new Blob([JSON.stringify(experiment())])]], signal);
  return h("button", { id: "paper", type: "button", onclick: alert.guard(run) }, "Run the paper's experiment");
}

// experiment has a normal A, and b = Au for a u of which a tenth is not zero.
function experiment() {
  const uniform = generator(1);
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const A = Array.from({ length: rows }, () => Array.from({ length: columns }, normal));
  const unused = [...Array(columns).keys()];
  const u = Array(columns).fill(0);
  for (let k = 0; k < Math.round(columns / 10); k++) u[unused.splice(Math.floor(uniform() * unused.length), 1)[0]] = normal();
  const b = A.map((row) => row.reduce((sum, a, j) => sum + a * u[j], 0));
  return { A, b, gamma: 1e-3, options: { method: "adaptive", trace: true } };
}

// generator is a Lehmer generator on (0, 1). Math.random takes no seed, and the example should repeat.
function generator(seed) {
  const modulus = 2 ** 31 - 1;
  return () => (seed = (seed * 48271) % modulus) / modulus;
}
