// Keeps the Blitzmeldung current: on our pages, on the Infotafel, and on any intranet page that includes this script.
(() => {
  const script = document.currentScript;
  const stream = new URL("/blitz/stream", script.src);
  const ours = document.getElementById("blitz");
  const region = ours ?? document.createElement("div");
  const offline = document.getElementById("blitz-offline") ?? {};
  const soundButton = document.getElementById("blitz-ton");
  const ended = document.getElementById("blitz-ende");
  const withSound = Boolean(soundButton) || !ours;
  let source, audio;
  let heard = Date.now();
  let known = null;

  if (!ours) {
    region.role = "alert";
    Object.assign(region.style, { position: "sticky", top: 0, zIndex: 2147483647 });
    const attach = () => document.body.prepend(region);
    if (document.body) attach();
    else addEventListener("DOMContentLoaded", attach);
  }

  function line(meldung) {
    const [paragraph, time, text] = ["p", "span", "strong"].map((tag) => document.createElement(tag));
    const forGate = "pforte" in region.dataset;
    paragraph.className = ours ? `blitz ${meldung.uebung ? "uebung" : "ernst"}` : "";
    paragraph.dataset.id = meldung.id;
    time.textContent = forGate ? `${meldung.zeit} Uhr: ${meldung.text}` : `Blitzmeldung ${meldung.zeit} Uhr`;
    text.textContent = !forGate ? meldung.text : meldung.durchsage ? `Durchsage: „${meldung.durchsage}“` : "Keine Durchsage.";
    paragraph.append(time, " ", text);
    if (!ours) {
      const background = meldung.uebung ? "#63319b" : "#c1121f";
      Object.assign(paragraph.style, { margin: 0, padding: "14px 20px", background, color: "#fff", font: "20px/1.3 sans-serif" });
    }
    return paragraph;
  }

  function show(meldungen) {
    const ids = meldungen.map((meldung) => meldung.id);
    // A page that is opened later shows the alarm without sounding it again.
    const loud = withSound && known && meldungen.some((meldung) => !meldung.still && !known.includes(meldung.id));
    known = [...(known ?? []).filter((id) => !ids.includes(id)), ...ids];
    if ([...region.children].map((element) => element.dataset.id).join() !== ids.join()) {
      region.replaceChildren(...meldungen.map(line));
      fit();
    }
    // Last, so that a failing sound card cannot hide the text.
    if (loud) sound();
  }

  // Nobody can scroll a screen in the hall, so a long text gets smaller type.
  function fit() {
    for (let scale = 1; soundButton && scale > 0.3; scale -= 0.05) {
      document.body.style.setProperty("--fit", scale);
      if (document.body.scrollHeight <= innerHeight) break;
    }
  }
  addEventListener("resize", fit);

  function showEnded(text) {
    if (ended.textContent === text) return;
    ended.textContent = text;
    fit();
  }

  function sound() {
    audio ??= new AudioContext();
    // Browsers stay mute until someone has touched the page; a tone must not wait for that and come later.
    if (audio.state !== "running") return;
    for (let beep = 0; beep < 6; beep++) {
      const tone = new OscillatorNode(audio, { frequency: beep % 2 ? 660 : 880 });
      tone.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
      tone.start(audio.currentTime + beep * 0.4);
      tone.stop(audio.currentTime + beep * 0.4 + 0.3);
    }
  }

  function unlockSound() {
    audio ??= new AudioContext();
    audio.resume().then(() => soundButton?.remove());
  }
  if (withSound) addEventListener("click", unlockSound, { once: true });
  if (soundButton) unlockSound();

  // Over HTTP/1.1 a browser allows six connections per server, so hidden tabs of ours give theirs back.
  function connect() {
    source?.close();
    if (document.hidden && !soundButton) return;
    source = new EventSource(stream);
    source.onmessage = (event) => {
      heard = Date.now();
      offline.hidden = true;
      show(JSON.parse(event.data));
    };
    if (ended) source.addEventListener("entwarnung", (event) => showEnded(JSON.parse(event.data)));
  }

  // The server repeats itself every ten seconds; longer silence is a dead line.
  setInterval(() => {
    if (document.hidden && !soundButton) heard = Date.now();
    const silent = Date.now() - heard > 25000;
    if (silent) offline.hidden = false;
    if (silent || source?.readyState === EventSource.CLOSED) connect();
  }, 3000);
  document.addEventListener("visibilitychange", connect);
  connect();
})();
