import { apiKey, checkAccess, setAPIKey } from "./api.js";
import { Alert, field, h, heading } from "./dom.js";

export function keyPage({ show, signal }, done, reason = "A server started with -api-keys-file needs a key.") {
  const alert = new Alert();
  const input = h("input", { id: "key", type: "password", autocomplete: "off", required: true, "data-focus": true });
  const save = alert.guard(async () => {
    const key = input.value.trim();
    if (!/^[!-~]+$/.test(key)) throw new Error("A key has only ASCII letters, digits and punctuation.");
    await checkAccess({ key, signal });
    setAPIKey(key);
    done();
  });
  const forget = () => {
    setAPIKey(null);
    done();
  };
  show(
    heading("API key"),
    h("form", { class: "card narrow", onsubmit: save },
      h("p", {}, reason),
      field("Key", input, "It is kept in this tab until you close it."),
      alert.element,
      h("div", { class: "actions" },
        h("button", { class: "primary" }, "Use this key"),
        apiKey() && h("button", { id: "forget", type: "button", onclick: forget }, "Forget the saved key"))),
  );
}
