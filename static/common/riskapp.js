// Small conveniences on the facilitator's pages. Every page works without them.

document.addEventListener(
  "submit",
  (event) => {
    const question = event.target.dataset.confirm;
    if (question && !confirm(question)) {
      event.preventDefault();
      event.stopPropagation();
    }
  },
  true,
);

// Arrow keys fire "change" for every option passed, so keyboard users press Save instead.
let usingKeyboard = false;
document.addEventListener("keydown", () => (usingKeyboard = true));
document.addEventListener("pointerdown", () => (usingKeyboard = false));
document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit-on-change]") && !usingKeyboard) target.form.requestSubmit();
});

document.addEventListener("click", ({ target }) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) menu.open = menu.contains(target);
  if (target.matches("[data-print]")) print();
  if (target.closest("[data-copy]")) copy(target.closest("[data-copy]"));
});

async function copy(button) {
  const field = button.parentElement.querySelector("input");
  field.select();
  // The clipboard API is missing on plain HTTP, which closed networks often use.
  if (navigator.clipboard) await navigator.clipboard.writeText(field.value);
  else document.execCommand("copy");
  const label = button.firstElementChild;
  button.dataset.label ??= label.textContent;
  label.textContent = document.getElementById("announcement").textContent = button.dataset.copied;
  setTimeout(() => (label.textContent = button.dataset.label), 1500);
}

// Paging a table that is folded away must not hide it again.
document.getElementById(location.hash.slice(1))?.closest("details")?.setAttribute("open", "");
