// Adding, moving and removing the rows of a table in a form.
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-row]");
  if (!button) return;
  const row = button.closest("tr");
  const body = button.closest(".scroll").querySelector("tbody");
  const clear = (line) => line.querySelectorAll("input, textarea").forEach((field) => (field.value = ""));
  const actions = {
    up: () => row.previousElementSibling?.before(row),
    down: () => row.nextElementSibling?.after(row),
    remove: () => (body.rows.length > 1 ? row.remove() : clear(row)),
    add: () => clear(body.appendChild(body.lastElementChild.cloneNode(true))),
  };
  actions[button.dataset.row]();
  (button.isConnected && row ? button : body.lastElementChild.querySelector("input, textarea")).focus();
  body.dispatchEvent(new Event("input", { bubbles: true }));
});
