// One card at a time. Keys and swipes press the card's own buttons, and a saved rating brings the next card.
import { emptied } from "./outbox.js";

const KEYS = { ArrowLeft: "reject", ArrowDown: "neutral", ArrowRight: "support" };
const SWIPE = 80; // pixels

const deck = document.querySelector(".deck");
const current = () => deck.querySelector(".card:not(.past)");
const choose = (value) => current()?.querySelector(`.values .${value}`)?.click();

async function advance({ target }) {
  const card = target.closest(".card");
  if (card !== current()) return;
  deck.querySelector(".past")?.remove();
  card.classList.add("past");
  const next = current();
  if (!next) {
    await emptied();
    return location.replace(deck.dataset.next);
  }
  next.hidden = false;
  scrollTo(0, Math.min(scrollY, deck.offsetTop - 60));
  next.querySelector("h2 a").focus({ preventScroll: true });
}

function drag(start) {
  const card = current();
  if (!card?.contains(start.target) || start.target.closest("a, button, summary")) return;
  const over = new AbortController();
  const listen = (type, handle) => addEventListener(type, handle, { signal: over.signal });
  const leaning = ({ clientX }) => Math.abs(clientX - start.clientX) >= SWIPE && (clientX > start.clientX ? "support" : "reject");
  const end = () => {
    over.abort();
    card.style.translate = "";
    delete card.dataset.leaning;
  };
  listen("pointermove", (event) => {
    card.style.translate = `${event.clientX - start.clientX}px`;
    card.dataset.leaning = leaning(event);
  });
  listen("pointercancel", end);
  listen("pointerup", (event) => {
    end();
    if (leaning(event)) choose(leaning(event));
  });
}

deck.addEventListener("rated", advance);
deck.addEventListener("dropped", advance);
deck.addEventListener("pointerdown", drag);
addEventListener("keydown", (event) => {
  if (!KEYS[event.key] || event.repeat || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  choose(KEYS[event.key]);
});
document.querySelector("#gestures").hidden = false;
