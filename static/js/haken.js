// A tick is kept on this device until the server has it, and is shown as unsent until then.
(() => {
  const STORE = "notfallplan-haken";
  let queue = [];
  let sending = false;
  try {
    queue = JSON.parse(localStorage.getItem(STORE)) ?? [];
  } catch {
    // Without storage the ticks still wait for as long as the page is open.
  }

  function save() {
    try {
      localStorage.setItem(STORE, JSON.stringify(queue));
    } catch {
      // As above.
    }
    mark();
  }

  // Other people's ticks on a shared tablet wait for their own sign-in.
  const owner = document.getElementById("haken-status").dataset.owner;
  const mine = () => queue.filter((tick) => tick.owner === owner);

  function mark() {
    for (const item of document.querySelectorAll(".unsent")) item.classList.remove("unsent");
    for (const { fields } of mine()) document.getElementById(`punkt-${fields.aa}-${fields.punkt}`)?.classList.add("unsent");
    const status = document.getElementById("haken-status");
    status.hidden = !mine().some((tick) => tick.failed);
    status.textContent = `Noch nicht gesendet: ${mine().length}. Es wird von selbst weiter versucht.`;
  }

  async function send() {
    if (sending) return;
    sending = true;
    for (const tick of mine()) {
      const token = document.querySelector("[name=csrfmiddlewaretoken]")?.value ?? "";
      const body = new URLSearchParams({ ...tick.fields, csrfmiddlewaretoken: token, alter: Math.round((Date.now() - tick.at) / 1000) });
      const answer = await fetch(tick.url, { method: "POST", body, headers: { "X-Haken": "1" }, signal: AbortSignal.timeout(8000) }).catch(() => null);
      if (![204, 404, 409].includes(answer?.status)) {
        tick.failed = true;
        break;
      }
      if (answer.status !== 204) {
        const problem = document.getElementById("haken-problem");
        problem.textContent = `Punkt ${tick.fields.punkt} ist nicht gespeichert. ${answer.status === 409 ? await answer.text() : "Der Einsatz ist beendet."}`;
        problem.hidden = false;
      }
      queue = queue.filter((other) => other !== tick);
      htmx.trigger("#live-status", "refresh");
    }
    sending = false;
    save();
  }

  document.addEventListener("submit", (event) => {
    if (!event.target.matches("[data-haken]")) return;
    event.preventDefault();
    const { csrfmiddlewaretoken, ...fields } = Object.fromEntries(new FormData(event.target, event.submitter));
    fields.key = crypto.getRandomValues(new Uint32Array(3)).join("-");
    queue.push({ owner, url: location.pathname, fields, at: Date.now() });
    event.target.reset();
    document.activeElement.closest("details") && document.activeElement.blur();
    save();
    send();
  });
  document.addEventListener("htmx:afterSettle", mark);
  setInterval(send, 2000);
  mark();
})();
