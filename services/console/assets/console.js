// @ts-check
// Every page works without this. It adds the / key, and keeps the traffic panel fresh.

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !document.activeElement?.matches("input, select")) {
    event.preventDefault();
    document.getElementById("find")?.focus();
  }
});

/** @returns {Promise<void>} */
async function refresh() {
  const shown = document.getElementById("now");
  if (!shown) return;
  // Replacing the panel would take the focus from someone who is in it.
  if (!document.hidden && !shown.contains(document.activeElement)) {
    const text = await fetch("/now").then((response) => response.text(), () => "");
    const fresh = new DOMParser().parseFromString(text, "text/html").getElementById("now");
    if (fresh) shown.replaceWith(fresh);
    else shown.classList.add("lost");
  }
  setTimeout(refresh, 5000);
}

setTimeout(refresh, 5000);
