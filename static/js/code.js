// A letter's QR code carries the voter code after the #. Move it into the form, and out of the address bar.
function takeCode() {
  if (!/^#[A-Z0-9-]{16,19}$/.test(location.hash)) return;
  document.querySelector("#id_code").value = location.hash.slice(1);
  history.replaceState(null, "", location.pathname + location.search);
}

takeCode();
addEventListener("hashchange", takeCode);
