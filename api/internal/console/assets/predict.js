import { call, formOf, json, save } from "./api.js";
import { scoreFacts } from "./answer.js";
import { number, plural, shortID } from "./describe.js";
import { Alert, card, field, fill, h, pairs } from "./dom.js";

const shownRows = 8;

// predictCard applies the solution that the answer shows to another file.
export function predictCard(job, answer, signal) {
  const alert = new Alert();
  const output = h("div");
  const input = h("input", { id: "new-data", type: "file", required: true, onchange: () => fill(output) });
  const model = () => ({ job: job.id, ...(answer.index !== null && { at: answer.index }) });

  const predict = alert.guard(async () => {
    fill(output);
    const request = { method: "POST", body: formOf([["model", JSON.stringify(model())], ["data", input.files[0]]]), signal };
    const { predictions, probabilities, classes, scores, warnings } = await json("/v1/predict", request);
    const download = alert.guard(async () => save(await call("/v1/predict?format=csv", request), `predictions-${shortID(job)}.csv`));
    fill(output,
      warnings && h("ul", { class: "warnings" }, warnings.map((warning) => h("li", {}, warning))),
      scores && pairs("new-scores", scoreFacts(scores)),
      h("table", { id: "predictions", class: "numbers" },
        h("thead", {}, h("tr", {}, ["Row", "Prediction", classes && `Chance of ${classes.at(-1)}`].filter(Boolean).map((name) => h("th", { scope: "col" }, name)))),
        h("tbody", {}, predictions.slice(0, shownRows).map((value, i) =>
          h("tr", {}, h("th", { scope: "row" }, String(i + 1)), h("td", {}, classes ? String(value) : number(value, 6)),
            classes && h("td", {}, number(probabilities[i].at(-1))))))),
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
