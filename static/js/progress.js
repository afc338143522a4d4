// Keeps a job's progress current, and shows the results when it ends.

async function look() {
  const response = await fetch(location.href).catch(() => null);
  if (response?.ok) {
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const progress = page.querySelector("#progress");
    if (!progress) return location.reload();
    document.querySelector("#progress").replaceWith(progress);
  }
  setTimeout(look, 1000);
}

setTimeout(look, 1000);
