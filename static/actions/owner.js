// What an owner types stays in the browser until the server shows it back.
// So a lost connection loses nothing, and nor does saving another action first.

const TYPED = ["status", "evidence", "proposed_due"];
const SECONDS_BETWEEN_TRIES = 2;

function keepDraft(form) {
  const key = `riskapp:action:${form.elements.action.value}`;
  const valuesOf = (names) => Object.fromEntries(names.map((name) => [name, form.elements[name].value]));
  // As in `Action.save`, which drops a date that proposes nothing.
  const asSaved = (draft) =>
    draft.status === "done" || draft.proposed_due === form.dataset.due ? { ...draft, proposed_due: "" } : draft;
  const isShown = (draft) => TYPED.every((name) => asSaved(draft)[name].trim() === form.elements[name].value.trim());
  // With `seen`, so that the server still notices what someone else has changed since.
  const keep = () => localStorage.setItem(key, JSON.stringify(valuesOf([...TYPED, "seen"])));
  const sayUnsaved = () => {
    form.querySelector(".unsaved").hidden = false;
    form.closest("section").querySelector("[role=status]")?.remove();
  };

  form.addEventListener("input", sayUnsaved);
  form.addEventListener("input", keep);
  if ("refused" in form.dataset) return keep();
  // On a slow connection the form can be used before this script has arrived.
  const isTouched = (field) => (field.type === "radio" ? field.checked !== field.defaultChecked : field.value !== field.defaultValue);
  if ([...form.querySelectorAll("input, textarea")].some(isTouched)) return form.dispatchEvent(new Event("input"));
  const draft = JSON.parse(localStorage.getItem(key));
  if (!draft || isShown(draft)) return localStorage.removeItem(key);
  for (const [name, value] of Object.entries(draft)) form.elements[name].value = value;
  sayUnsaved();
  if (!location.hash) form.querySelector(".unsaved").scrollIntoView({ block: "nearest" });
}

// A form that is posted without a connection ends on the browser's error page, so it waits for one.
async function sendWhenConnected(event) {
  event.preventDefault();
  const form = event.target;
  const waiting = form.querySelector(".offline");
  if (!waiting.hidden) return;
  while (!(await fetch(location.href, { method: "HEAD" }).then(({ status }) => status < 500, () => false))) {
    waiting.hidden = false;
    await new Promise((resolve) => setTimeout(resolve, SECONDS_BETWEEN_TRIES * 1000));
  }
  waiting.hidden = true;
  form.submit();
}

document.addEventListener("submit", sendWhenConnected);

try {
  document.querySelectorAll(".action form").forEach(keepDraft);
} catch {
  // Storage is full or forbidden. The forms still work without it.
}
