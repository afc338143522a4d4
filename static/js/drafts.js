// What she has typed or scanned survives a reload, a change of language and a look around, in this tab alone.

const KEPT_FOR = 30 * 60 * 1000; // milliseconds, since the next person may use the same tab
const { round, citizen } = document.querySelector("#drafts").dataset;
const key = (form) => `draft/${round}/${citizen}/${form.id}`;
const KEPT = "textarea, select, input:not([type=hidden], [type=file], [data-forget]), input[data-keep]";
const fields = (form) => [...form.elements].filter((field) => field.matches(KEPT));
const isTicked = (field) => ["checkbox", "radio"].includes(field.type);
const nameOf = (field) => (isTicked(field) ? `${field.name}=${field.value}` : field.name);

function keep(form, sent = false) {
  const values = fields(form).map((field) => [nameOf(field), isTicked(field) ? field.checked : field.value]);
  sessionStorage.setItem(key(form), JSON.stringify({ at: Date.now(), values, sent }));
}

function restore(form) {
  const draft = JSON.parse(sessionStorage.getItem(key(form)));
  if (!draft || Date.now() - draft.at > KEPT_FOR) return sessionStorage.removeItem(key(form));
  const values = new Map(draft.values);
  for (const field of fields(form).filter((field) => values.has(nameOf(field)))) {
    field[isTicked(field) ? "checked" : "value"] = values.get(nameOf(field));
  }
}

// A letter's QR code carries the voter code after the #. Move it into the form, and out of the address bar.
function takeCode() {
  const field = document.querySelector("#id_code");
  if (!field || !/^#[A-Z0-9-]{16,19}$/.test(location.hash)) return;
  field.value = location.hash.slice(1);
  history.replaceState(null, "", location.pathname + location.search);
  keep(field.form);
}

// A draft goes once it has arrived, or when somebody else comes. A visitor who has just become a guest keeps hers.
function tidy() {
  const hasGoneBack = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
  for (const name of Object.keys(sessionStorage).filter((name) => name.startsWith(`draft/${round}/`))) {
    const [, , owner, id] = name.split("/");
    const draft = sessionStorage.getItem(name);
    sessionStorage.removeItem(name);
    const isHers = owner === citizen || (!owner && id !== "sign-in");
    if (isHers && (hasGoneBack || !JSON.parse(draft).sent)) sessionStorage.setItem(key({ id }), draft);
  }
}

try {
  tidy();
  document.querySelectorAll("form[data-keep]").forEach(restore);
  document.addEventListener("input", ({ target: { form } }) => form?.matches("[data-keep]") && keep(form));
  document.addEventListener("keep", ({ target: form }) => keep(form)); // after a script has changed a field
  document.addEventListener("submit", ({ target: form }) => form.matches("[data-keep]") && keep(form, true));
} finally {
  // Also in a browser that refuses storage.
  addEventListener("hashchange", takeCode);
  takeCode();
}
