// @ts-check
// This adds the / key, keeps the traffic panel fresh, clears a preview that is out of date, and sends uploads. All else works without it.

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

// What is shown is no longer what is asked, so it must not be confirmed by mistake.
document.getElementById("ask")?.addEventListener("input", () => document.getElementById("outcome")?.remove());

// The server does a repeated action once. This only shows that it is at work.
document.getElementById("confirm")?.addEventListener("submit", (event) => event.submitter?.setAttribute("aria-busy", "true"));

/**
 * Sends the form without leaving the page, so that the files which were checked are still there to be loaded.
 * @param {HTMLFormElement} form
 */
function sendUploads(form) {
  const result = /** @type {HTMLElement} */ (document.getElementById("result"));
  const status = /** @type {HTMLElement} */ (document.getElementById("progress"));
  const [bar, label] = /** @type {[HTMLProgressElement, HTMLElement]} */ (/** @type {unknown} */ (status.children));
  const megabytes = (/** @type {number} */ bytes) => (bytes / 1e6).toFixed(1);

  // What was checked is no longer what would be loaded.
  form.addEventListener("input", () => result.replaceChildren());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (form.inert) return;
    const loading = event.submitter?.id === "load";
    const body = new FormData(form);
    const request = new XMLHttpRequest();
    request.open("POST", event.submitter?.getAttribute("formaction") ?? form.action);
    request.responseType = "document";
    request.upload.onprogress = ({loaded, total}) => {
      bar.value = loaded / total;
      label.textContent = `${loading ? "Loading" : "Checking"} ${megabytes(loaded)} of ${megabytes(total)} MB`;
    };
    request.upload.onload = () => {
      bar.removeAttribute("value");
      label.textContent = loading ? "Waiting until every call is stored" : "Reading the last records";
    };
    request.onloadend = () => {
      form.inert = result.inert = false;
      status.hidden = true;
      const answer = request.responseXML?.querySelector("#result, main section");
      const lost = Object.assign(document.createElement("p"), {className: "note wrong", role: "alert"});
      lost.textContent = "No answer came, or you are no longer signed in. See what has arrived under Loads. No call is billed twice if you send it again.";
      result.replaceChildren(...(answer ? answer.children : [lost]));
      if (result.querySelector(".done")) form.reset();
      result.querySelector("h2")?.scrollIntoView({block: "nearest"});
    };
    form.inert = result.inert = true;
    status.hidden = false;
    request.send(body);
  });
}

const upload = document.getElementById("upload");
if (upload instanceof HTMLFormElement) sendUploads(upload);
