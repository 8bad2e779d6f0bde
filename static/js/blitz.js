// Keeps the Blitzmeldung of this page current.
(() => {
  const region = document.getElementById("blitz");
  const offline = document.getElementById("blitz-offline");
  let source;
  let heard = Date.now();

  function show(meldungen) {
    const shown = [...region.children].map((element) => element.dataset.id).join();
    if (shown === meldungen.map((meldung) => meldung.id).join()) return;
    region.replaceChildren(...meldungen.map((meldung) => {
      const [line, time, text] = ["p", "span", "strong"].map((tag) => document.createElement(tag));
      line.className = `blitz ${meldung.uebung ? "uebung" : "ernst"}`;
      line.dataset.id = meldung.id;
      time.textContent = `Blitzmeldung ${meldung.zeit} Uhr`;
      text.textContent = meldung.text;
      line.append(time, " ", text);
      return line;
    }));
  }

  // Over HTTP/1.1 a browser allows six connections per server, so hidden tabs give theirs back.
  function connect() {
    source?.close();
    if (document.hidden) return;
    source = new EventSource("/blitz/stream");
    source.onmessage = (event) => {
      heard = Date.now();
      offline.hidden = true;
      show(JSON.parse(event.data));
    };
  }

  // The server repeats itself every ten seconds; longer silence is a dead line.
  setInterval(() => {
    if (document.hidden) heard = Date.now();
    const silent = Date.now() - heard > 25000;
    if (silent) offline.hidden = false;
    if (silent || source?.readyState === EventSource.CLOSED) connect();
  }, 3000);
  document.addEventListener("visibilitychange", connect);
  connect();
})();
