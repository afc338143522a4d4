// Flips, removes and adds chips in place, so that she keeps her place on the page. The forms work without it.

document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (!form.closest("#chips") || !submitter || submitter.closest(".docked") || "plain" in form.dataset) return;
  event.preventDefault();

  const body = new FormData(form);
  body.set(submitter.name, submitter.value);
  const response = await fetch(location.pathname, { method: "POST", body }).catch(() => null);
  const page = response?.ok && new DOMParser().parseFromString(await response.text(), "text/html");
  if (!page || !page.querySelector("#chips")) {
    form.dataset.plain = ""; // let the browser send it, and show whatever the server has to say
    form.requestSubmit(submitter);
    return;
  }

  const section = form.closest("section")?.getAttribute("aria-labelledby");
  document.querySelector("main").replaceChildren(...page.querySelector("main").childNodes);
  const chip = [...document.querySelectorAll(".chip")].find(
    (chip) => chip.querySelector("input[name=phrase]").value === (body.get("remedy") ?? body.get("phrase")),
  );
  const next = section ? (chip?.querySelector("button") ?? document.getElementById(section)) : null;
  (next ?? document.querySelector("#id_phrase")).focus();
});
