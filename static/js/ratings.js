// Saves ratings without a page load, and in a list counts the cards that she has passed. The forms work without it.
import { emptied, send } from "./outbox.js";

const SEEN_AFTER = 800; // milliseconds on the screen; a card that flew by was not seen

const texts = document.querySelector("#rater").dataset;
const moveOn = document.querySelector("#move-on");
const tell = (element, name) => element.dispatchEvent(new CustomEvent(name, { bubbles: true }));

function say(rating, text, tone = "") {
  Object.assign(rating.querySelector(".status"), { textContent: text, className: `status ${tone}` });
}

function show(rating, { value, reason, status, implicit, held }) {
  for (const button of rating.querySelectorAll("[aria-pressed]")) {
    const chosen = button.name === "value" ? !implicit && !held && String(value) : reason;
    button.setAttribute("aria-pressed", button.value === chosen);
  }
  rating.querySelector(".reject-reasons").hidden = value !== -1;
  say(rating, status, held ? "held" : "");
}

function showCount({ rated }) {
  document.querySelector("#count")?.replaceChildren(rated);
}

function showStanding({ allowance, locked, offer, ...others }) {
  showCount(others);
  document.querySelectorAll(".allowance").forEach((line) => (line.textContent = allowance));
  for (const button of document.querySelectorAll(".values .reject")) {
    button.classList.toggle("locked", locked);
    if (locked) button.setAttribute("aria-describedby", "lock");
    else button.removeAttribute("aria-describedby");
  }
  const offers = document.querySelector("#offers");
  const [form] = new DOMParser().parseFromString(offer, "text/html").forms;
  if (offers && (!form || offers.firstElementChild?.dataset.for !== form.dataset.for)) offers.replaceChildren(form ?? "");
}

// Whatever grows or shrinks above it, this element stays where it is on her screen.
function keepingStill(element, change) {
  const before = element.getBoundingClientRect().top;
  change();
  if (!element.closest(".deck")) scrollBy(0, element.getBoundingClientRect().top - before);
}

function bodyOf(form, button) {
  const body = new FormData(form);
  if (button?.name) body.set(button.name, button.value);
  return body;
}

async function rate(rating, form, button) {
  rating.dataset.touched = "";
  const offline = () => say(rating, texts.offline, "failed");
  if (navigator.onLine) say(rating, texts.saving);
  else offline();
  const sending = send(form.action, bodyOf(form, button), offline);
  if (form.matches(".values")) tell(rating, "chosen");
  if (form.matches(".undo")) tell(rating, "undone");

  const { ok, data } = await sending;
  if (!ok) {
    say(rating, data.detail ?? texts.failed, "failed");
    return tell(rating, form.matches(".values") ? "refused" : form.matches(".undo") ? "stands" : "settled");
  }
  keepingStill(rating, () => showStanding(data));
  show(rating, data);
  tell(rating, "settled");
}

async function answerOffer(form, button) {
  const line = form.querySelector("b");
  const { ok, data } = await send(form.action, bodyOf(form, button), () => (line.textContent = texts.offline));
  if (!ok) return (line.textContent = data.detail ?? texts.failed);
  const rating = document.querySelector(`#rate-${form.dataset.for}`);
  if (rating) show(rating, data);
  showStanding(data);
  const offers = document.querySelector("#offers");
  if (!data.offer) offers.append(Object.assign(document.createElement("p"), { className: "offer", textContent: `${form.querySelector("p span").textContent} – ${data.status}` }));
  (offers.querySelector("button") ?? document.querySelector(".deck .card:not(.past, [hidden]) h2") ?? document.querySelector("main")).focus({ preventScroll: true });
}

async function pass(card) {
  const rating = card.querySelector(".rating");
  if (!rating || "touched" in rating.dataset || rating.querySelector(".status").textContent) return;
  const body = new FormData(moveOn);
  body.set("seen", card.dataset.proposal);
  const { ok, data } = await send(moveOn.action, body);
  if (ok && data.passed.length && !("touched" in rating.dataset)) {
    keepingStill(moveOn, () => show(rating, { value: 0, implicit: true, status: data.status }));
    showCount(data);
  }
}

async function removeMatch(card, form) {
  const rating = card.querySelector(".rating");
  const { ok, data } = await send(form.action, new FormData(form), () => say(rating, texts.offline, "failed"));
  if (!ok) return say(rating, data.detail ?? texts.failed, "failed");
  const note = Object.assign(document.createElement("p"), { className: "status", textContent: data.status, tabIndex: -1 });
  note.setAttribute("role", "status");
  card.classList.remove("boosted");
  card.replaceChildren(card.querySelector("h2"), note);
  note.focus();
  tell(card, "chosen");
  tell(card, "settled");
}

// Returns a function that lists the cards that have been on her screen for long enough.
function watchScrolling() {
  const since = new Map();
  const seen = new Set();
  const note = (card, time) => time - since.get(card) >= SEEN_AFTER && seen.add(card);
  const observer = new IntersectionObserver(
    (changes) => {
      for (const { target: card, isIntersecting, boundingClientRect: box, time } of changes) {
        if (isIntersecting) {
          since.set(card, time);
          continue;
        }
        note(card, time);
        since.delete(card);
        if (seen.has(card) && box.top < 0) pass(card);
      }
    },
    { rootMargin: "-10% 0px -25% 0px" },
  );
  const cards = [...document.querySelectorAll(".card")];
  const watch = () => cards.forEach((card) => observer.observe(card));
  document.addEventListener("visibilitychange", () => {
    observer.disconnect();
    since.clear();
    if (!document.hidden) watch();
  });
  if (!document.hidden) watch();
  return () => cards.filter((card) => note(card, performance.now()) || seen.has(card));
}

const seenCards = moveOn && watchScrolling();

document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  const rating = form.closest(".rating");
  if (rating && submitter) {
    event.preventDefault();
    rate(rating, form, submitter);
  } else if (form.matches(".offer")) {
    event.preventDefault();
    answerOffer(form, submitter);
  } else if (form.matches(".not-meant")) {
    event.preventDefault();
    removeMatch(form.closest(".card"), form);
  } else if (form === moveOn && !("ready" in form.dataset)) {
    event.preventDefault();
    seenCards().forEach(pass);
    await emptied();
    form.dataset.ready = "";
    setTimeout(() => form.requestSubmit(submitter));
  }
});
