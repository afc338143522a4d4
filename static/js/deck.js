// One card at a time. A tap, a key or a swipe rates it and brings up the next, while the rating is being saved.
import { emptied, reach } from "./outbox.js";

const KEYS = { ArrowLeft: "reject", ArrowDown: "neutral", ArrowRight: "support" };
const SWIPE = 80; // pixels
const GUARD = 450; // milliseconds in which a new card takes no tap: the second half of a double tap would rate it

const deck = document.querySelector(".deck");
const current = () => deck.querySelector(".card:not(.past)");
const choose = (value) => current()?.querySelector(`.values .${value}`)?.click();
let guard;

// The first card that is not past is on top, and the last past one is named beneath it.
function lay() {
  const last = [...deck.querySelectorAll(".past")].at(-1);
  const top = current();
  delete deck.dataset.note;
  for (const card of deck.querySelectorAll(".card")) card.hidden = card !== top && card !== last;
  deck.querySelectorAll(".end").forEach((end) => (end.hidden = top !== null));
  scrollTo(0, 0);
  (top ?? deck).querySelector("h2[tabindex]:not(.past h2)")?.focus({ preventScroll: true });
  deck.classList.add("guarded");
  clearTimeout(guard);
  guard = setTimeout(() => deck.classList.remove("guarded"), GUARD);
}

// The next batch is ranked only once all of this one is saved.
async function refill() {
  deck.dataset.note = deck.dataset.loading;
  await emptied();
  if (current()) return;
  const response = await reach(deck.dataset.next);
  const page = response.ok && new DOMParser().parseFromString(await response.text(), "text/html");
  if (!page || !page.querySelector(".deck") || page.querySelector("#drafts").dataset.citizen !== document.querySelector("#drafts").dataset.citizen) {
    return location.assign(deck.dataset.next);
  }
  if (current()) return; // she has undone the last one meanwhile
  const fresh = [...page.querySelectorAll(".deck > :not(.past)")];
  [...deck.querySelectorAll(".past")].slice(0, -1).forEach((card) => card.remove());
  deck.querySelector(".end")?.remove();
  fresh.forEach((card) => document.getElementById(card.id)?.remove());
  deck.append(...fresh);
  lay();
}

function advance({ target }) {
  const card = target.closest(".card");
  if (card !== current()) return;
  card.classList.add("past");
  lay();
  if (!current()) refill();
}

// After an undo, or when a rating could not be saved.
function bringBack({ target }) {
  const card = target.closest(".card");
  card.classList.remove("past");
  const last = [...deck.querySelectorAll(".past")].at(-1);
  if (last && card.compareDocumentPosition(last) & Node.DOCUMENT_POSITION_FOLLOWING) last.after(card);
  lay();
}

function drag(start) {
  const card = current();
  if (start.pointerType === "mouse" || !card?.contains(start.target) || start.target.closest("a, button, summary")) return;
  const face = card.querySelector(".face");
  const over = new AbortController();
  const listen = (type, handle) => addEventListener(type, handle, { signal: over.signal });
  const leaning = ({ clientX }) => Math.abs(clientX - start.clientX) >= SWIPE && (clientX > start.clientX ? "support" : "reject");
  const end = () => {
    over.abort();
    face.style.translate = "";
    delete card.dataset.leaning;
  };
  listen("pointermove", (event) => {
    face.style.translate = `${event.clientX - start.clientX}px`;
    card.dataset.leaning = leaning(event);
  });
  listen("pointercancel", end);
  listen("pointerup", (event) => {
    end();
    if (leaning(event)) choose(leaning(event));
  });
}

// The down arrow scrolls for as long as there is more of the card to read.
function hasMoreBelow(card) {
  const face = card.querySelector(".face");
  const covered = Math.min(innerHeight, card.querySelector(".values").getBoundingClientRect().top);
  return face.lastElementChild.getBoundingClientRect().bottom > covered;
}

deck.addEventListener("chosen", advance);
deck.addEventListener("undone", (event) => {
  // Only her latest rating can be undone, since only that one is on top again after a reload.
  deck.querySelectorAll(".past").forEach((card) => card.contains(event.target) || card.remove());
  bringBack(event);
});
deck.addEventListener("stands", advance);
deck.addEventListener("refused", bringBack);
deck.addEventListener("settled", ({ target }) => target.querySelector(".reject-reasons")?.removeAttribute("open"));
deck.addEventListener("pointerdown", drag);
addEventListener("keydown", (event) => {
  if (!KEYS[event.key] || event.repeat || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (!current() || event.target.closest("header, footer, aside") || (event.key === "ArrowDown" && hasMoreBelow(current()))) return;
  event.preventDefault();
  choose(KEYS[event.key]);
});
document.querySelector("#gestures").hidden = false;
history.replaceState(null, "", deck.dataset.next);
