// The form for an idea: similar proposals and a topic as she types, and a picture that is shrunk before it is sent.

import "./drafts.js"; // first, so that what she typed earlier is back

const PAUSE = 700; // milliseconds without a key, before a look-up
const SHORTEST = 4; // characters
const form = document.querySelector(".idea-form");
const keep = () => form.dispatchEvent(new Event("keep", { bubbles: true }));

// While the field `suggested` repeats the topic, it is not her own choice.
function suggest(name) {
  form.elements.suggested.value = name;
  form.querySelector("#topic-hint").hidden = !name;
}

function showHints(box) {
  const { title, description, topic, suggested, has_looked: hasLooked, csrfmiddlewaretoken: token } = form.elements;
  const button = form.querySelector("[data-anyway]");
  let [timer, asked, shown] = [0, "", ""];

  async function lookUp() {
    const text = (asked = `${title.value}\n${description.value}`.trim());
    let answer = { html: "", topic: "" };
    if (text.length >= SHORTEST) {
      const body = new URLSearchParams({ text, csrfmiddlewaretoken: token.value });
      const headers = { Accept: "application/json" };
      const response = await fetch(form.dataset.similar, { method: "POST", body, headers }).catch(() => null);
      if (!response?.ok) return; // the server then shows them once, when she sends
      answer = await response.json();
    }
    if (text !== asked) return;
    if (answer.html !== shown) box.innerHTML = shown = answer.html;
    hasLooked.value = shown ? "yes" : "";
    button.textContent = shown ? button.dataset.anyway : button.dataset.plain;
    if (topic && topic.value === suggested.value) suggest((topic.value = answer.topic));
  }

  for (const field of [title, description]) {
    field.addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(lookUp, PAUSE);
    });
  }
  if (title.value) lookUp();
}

// It goes into a hidden field, where it is kept with her draft. One that the browser cannot read is sent as it is.
function carryPicture() {
  const { picture: chooser, carried, no_picture: without } = form.elements;
  const [box, canvas, remove] = [".attached", ".attached canvas", ".attached button"].map((each) => form.querySelector(each));

  function draw(on, image, side) {
    const scale = Math.min(1, side / Math.max(image.width, image.height));
    [on.width, on.height] = [image.width, image.height].map((length) => Math.max(1, Math.round(length * scale)));
    const context = Object.assign(on.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
    context.fillRect(0, 0, on.width, on.height);
    context.drawImage(image, 0, 0, on.width, on.height);
    return on;
  }

  function shrunk(image, side) {
    const text = draw(document.createElement("canvas"), image, side).toDataURL("image/jpeg", 0.88).split(",")[1];
    return text.length * 0.75 <= chooser.dataset.carried ? text : shrunk(image, side * 0.75);
  }

  async function show() {
    box.hidden = canvas.hidden = !carried.value;
    if (!carried.value) return;
    const bytes = Uint8Array.from(atob(carried.value), (character) => character.charCodeAt(0));
    draw(canvas, await createImageBitmap(new Blob([bytes])), 240);
  }

  function carry(text) {
    carried.value = text;
    keep();
    return show().catch(() => (canvas.hidden = true));
  }

  chooser.addEventListener("change", async () => {
    const [file] = chooser.files;
    chooser.setCustomValidity("");
    if (!file) return;
    try {
      carry(shrunk(await createImageBitmap(file), chooser.dataset.side));
      chooser.value = "";
      remove.focus();
    } catch {
      if (file.size > chooser.dataset.bytes) chooser.setCustomValidity(chooser.dataset.tooHeavy);
      chooser.reportValidity();
    }
  });
  remove.addEventListener("click", () => {
    carry("");
    chooser.focus();
  });
  [without.parentElement.hidden, remove.hidden] = [true, false];
  show().catch(() => (canvas.hidden = true));
}

if (form) {
  const box = form.querySelector("#similar");
  if (box && !form.querySelector(".similar")) showHints(box);
  const { topic, suggested } = form.elements;
  if (topic) suggest(topic.value === suggested.value ? topic.value : "");
  topic?.addEventListener("input", () => suggest(""));
  carryPicture();
  if ("returned" in form.dataset) {
    keep(); // it was sent but has not arrived, so it is a draft still
    history.replaceState(null, "", location.href); // Back then gets the form, and does not post it again
  }
}
