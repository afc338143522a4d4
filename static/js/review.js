// One key for each decision in the review of ideas. They can be turned off, since dictation presses keys too.

const OFF = "review/no-shortcuts";
const toggle = document.querySelector("#shortcuts");
const isOn = () => !localStorage.getItem(OFF);
let isSent = false;

function press(event) {
  const { target, key } = event;
  const panel = document.querySelector(".decisions details[open]");
  if (key === "Escape" && panel) {
    panel.open = false;
    return panel.querySelector("summary").focus();
  }
  if (key === "Enter" && (event.ctrlKey || event.metaKey)) return target.form?.querySelector(".main")?.click();
  const isTyping = target.matches("textarea, select, input:not([type=radio], [type=checkbox])");
  // A key that is held down must not decide the next idea too.
  if (!isOn() || isTyping || event.repeat || event.ctrlKey || event.metaKey || event.altKey || isSent) return;
  const control = /^[1-9]$/.test(key) && panel
    ? panel.querySelectorAll("[name=reason]:not([value=''])")[key - 1]
    : [...document.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key.toLowerCase());
  if (!control) return;
  event.preventDefault();
  control.focus();
  control.click();
  if (control.parentElement.open) control.parentElement.querySelector("input:not([type=hidden])").focus();
}

function showKeys() {
  document.body.classList.toggle("with-keys", isOn());
  if (toggle) [toggle.checked, toggle.parentElement.hidden] = [isOn(), false];
}

document.addEventListener("keydown", press);
document.addEventListener("submit", () => (isSent = true));
addEventListener("pageshow", () => (isSent = false));
toggle?.addEventListener("change", () => {
  if (toggle.checked) localStorage.removeItem(OFF);
  else localStorage.setItem(OFF, "yes");
  showKeys();
});
showKeys();
