// Copies a guest's private link. Without a script, or without permission, she selects it herself.

const section = document.querySelector(".private-link");
const [link, button, status] = ["input", "button", "[role=status]"].map((each) => section.querySelector(each));

button.addEventListener("click", async () => {
  link.select();
  await navigator.clipboard?.writeText(link.value).then(() => (status.textContent = button.dataset.copied), () => {});
});
button.hidden = false;
