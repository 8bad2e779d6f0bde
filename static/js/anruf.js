// The alarm phone's screen: the clock, saving while typing, and moving on with Enter.
(() => {
  const form = document.getElementById("anruf");
  const clock = document.getElementById("uhr");
  const status = document.getElementById("gespeichert");
  const aim = Number(clock.dataset.ziel) || Infinity;
  // The page may stand open all night; the call begins with the first key.
  let started = clock.dataset.sekunden ? Date.now() - clock.dataset.sekunden * 1000 : null;
  let dirty = false;
  let saving = false;

  function tick() {
    if (started === null || "steht" in clock.dataset) return;
    const seconds = Math.floor((Date.now() - started) / 1000);
    form.elements.sekunden.value = seconds;
    clock.firstElementChild.textContent = seconds;
    clock.classList.toggle("late", seconds > aim);
  }

  async function save() {
    if (!dirty || saving) return;
    [dirty, saving] = [false, true];
    const options = { method: "POST", body: new FormData(form), headers: { "X-Entwurf": "1" }, signal: AbortSignal.timeout(5000) };
    const answer = await fetch(form.action, options).catch(() => null);
    if (answer?.status === 200) {
      const fresh = new DOMParser().parseFromString(await answer.text(), "text/html");
      for (const id of ["vorschlag", "vorlesen"]) document.getElementById(id).replaceWith(fresh.getElementById(id));
      history.replaceState(null, "", form.action);
    } else {
      dirty = true;
    }
    status.textContent = answer?.status === 200 ? "Gespeichert" : "Nicht gespeichert! Geben Sie den Anruf notfalls telefonisch weiter.";
    status.className = answer?.status === 200 ? "meta" : "notice warning";
    saving = false;
  }

  form.addEventListener("input", () => {
    started ??= Date.now();
    dirty = true;
    tick();
  });
  form.addEventListener("submit", () => (dirty = false));
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    const first = form.querySelector("#weiter");
    if (event.ctrlKey || event.metaKey) return form.requestSubmit(first);
    const stops = [...form.querySelectorAll("input:not([type=hidden])")].filter((field) => field.checkVisibility());
    (stops[stops.indexOf(event.target) + 1] ?? first).focus();
  });
  setInterval(tick, 250);
  setInterval(save, 400);
})();
