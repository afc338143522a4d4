// Says at every moment whether what she has ticked is what counts. The form works without this.
// It runs after drafts.js, which may have put back ticks from before a reload.

const form = document.querySelector("#ballot");
const tabs = new BroadcastChannel(`ballot ${location.pathname}`);
let isLeaving = false;

function reload() {
  isLeaving = true;
  location.reload();
}

// Another tab has sent a vote, or Back has brought this page out of the browser's memory.
tabs.addEventListener("message", reload);
addEventListener("pageshow", (event) => event.persisted && reload());

if (form) {
  const [problem, unsent, unchanged, unconfirmed, tally] = ["problem", "unsent", "unchanged", "unconfirmed", "tally"].map((id) => document.getElementById(id));
  const button = form.querySelector("button");
  const boxes = [...form.querySelectorAll("[name=chosen]")];
  const [least, most] = [Number(form.dataset.least), Number(form.dataset.most) || Infinity];
  const count = () => boxes.filter((box) => box.checked).length;
  const differs = () => boxes.some((box) => box.checked !== "stored" in box.dataset);

  function show(state = count() && !differs() ? unchanged : unsent) {
    for (const each of [unsent, unchanged, unconfirmed]) each.hidden = each !== state;
    tally.hidden = state === unconfirmed;
    tally.lastElementChild.textContent = most === Infinity ? count() : `${count()} / ${most}`;
    tally.classList.toggle("over", count() > most);
  }

  function refuse(text) {
    problem.querySelector("span").textContent = text;
    problem.hidden = false;
    problem.focus();
  }

  async function send() {
    const response = await fetch(form.action, {
      method: "POST",
      body: new URLSearchParams(new FormData(form)),
      headers: { Accept: "application/json" },
      signal: AbortSignal.timeout(30_000),
    });
    if (response.status >= 500) throw new Error(response.statusText);
    // A refusal that is a page, such as for an expired form, is shown by sending the form the plain way.
    if (!response.headers.get("Content-Type")?.includes("json")) return leave(() => form.submit());
    const { next, detail } = await response.json();
    if (!next) return refuse(detail);
    tabs.postMessage("sent");
    leave(() => location.assign(next));
  }

  function leave(go) {
    isLeaving = true;
    go();
  }

  // drafts.js drops the ticks of a form that was sent, unless they are touched again.
  const keepTicks = () => boxes[0]?.dispatchEvent(new Event("input", { bubbles: true }));

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (button.ariaDisabled) return;
    const label = button.textContent;
    let state;
    [button.ariaDisabled, button.textContent, problem.hidden] = ["true", form.dataset.sending, true];
    try {
      await (count() < least ? refuse(form.dataset.tooFew) : count() > most ? refuse(form.dataset.tooMany) : send());
    } catch {
      state = unconfirmed;
    }
    if (isLeaving) return;
    [button.ariaDisabled, button.textContent] = [null, label];
    setTimeout(() => (keepTicks(), show(state)));
  });
  form.addEventListener("change", () => show());
  document.querySelector("[data-discard]")?.addEventListener("click", () => {
    for (const box of boxes) box.checked = "stored" in box.dataset;
    keepTicks();
  });
  document.addEventListener("submit", ({ target }) => (isLeaving ||= target !== form)); // such as the language's
  addEventListener("beforeunload", (event) => differs() && !isLeaving && event.preventDefault());
  if (differs()) keepTicks();
  show();
}
