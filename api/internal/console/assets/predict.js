import { call, formOf, json, save } from "./api.js";
import { scoreFacts } from "./answer.js";
import { number, plural, shortID } from "./describe.js";
import { Alert, card, field, fill, h, numberTable, pairs } from "./dom.js";

const shownRows = 8;
const fewClasses = 6;

// predictCard applies the solution that the answer shows to another file.
export function predictCard(job, answer, signal) {
  const alert = new Alert();
  const output = h("div");
  const input = h("input", { id: "new-data", type: "file", required: true, onchange: () => fill(output) });
  const model = () => ({ job: job.id, ...(answer.index !== null && { at: answer.index }) });

  const predict = alert.guard(async () => {
    fill(output);
    const request = { method: "POST", body: formOf([["model", JSON.stringify(model())], ["data", input.files[0]]]), signal };
    const prediction = await json("/v1/predict", request);
    const { predictions, scores, warnings } = prediction;
    const download = alert.guard(async () => save(await call("/v1/predict?format=csv", request), `predictions-${shortID(job)}.csv`));
    fill(output,
      warnings && h("ul", { class: "warnings" }, warnings.map((warning) => h("li", {}, warning))),
      scores && pairs("new-scores", scoreFacts(scores)),
      predictionTable(prediction, answer.result.loss),
      h("button", { id: "download-predictions", onclick: download }, `Download ${plural(predictions.length, "prediction")}`));
  });
  const saveModel = alert.guard(async () => {
    const at = answer.index === null ? "" : `&at=${answer.index}`;
    await save(await call(`/v1/jobs/${job.id}/result?format=model${at}`), `model-${shortID(job)}.json`);
  });
  return card("Predict",
    h("form", { onsubmit: predict },
      h("div", { class: "drop" }, field("A file with new rows", input, "Its columns are matched by name.")),
      h("p", { class: "actions" },
        h("button", { id: "predict", class: "primary" }, "Predict"),
        h("button", { id: "download-model", type: "button", onclick: saveModel }, "Download the model"))),
    alert.element,
    output);
}

function predictionTable({ predictions, probabilities, classes }, loss) {
  const chances = probabilities ? chanceColumns(classes) : [];
  const row = (value, i) => [String(i + 1), classes ? String(value) : number(value, 6), ...chances.map(([, pick]) => number(pick(probabilities[i])))];
  const head = ["Row", loss === "cox" ? "Relative risk" : "Prediction", ...chances.map(([name]) => name)];
  return numberTable("predictions", "Predictions", head, predictions.slice(0, shownRows).map(row));
}

// chanceColumns returns [heading, pick] pairs: for the positive one of two classes, each of a few, or the likeliest of many.
function chanceColumns(classes) {
  if (classes.length > fewClasses) return [["Its chance", (chances) => chances.reduce((a, b) => Math.max(a, b))]];
  return classes.map((label, k) => [`Chance of ${label}`, (chances) => chances[k]]).slice(classes.length === 2 ? 1 : 0);
}
