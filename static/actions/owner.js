// What an owner types stays in the browser until the server shows it back.
// So a lost connection loses nothing, and nor does saving another action first.

const TYPED = ["status", "evidence", "proposed_due"];
const SECONDS_BETWEEN_TRIES = 2;
const SECONDS_FOR_A_TRY = 15;
const KEY = "riskapp:action:";
const link = location.pathname.slice(-9);

function stored(use) {
  try {
    return use(localStorage);
  } catch {
    return null; // Storage is full or forbidden. The forms still work without it.
  }
}

function watch(form) {
  const key = KEY + form.elements.action.value;
  const title = form.closest("section").querySelector("h2").textContent;
  let isSending = false;
  const valuesOf = (names) => Object.fromEntries(names.map((name) => [name, form.elements[name].value]));
  // As in `Action.save`, which drops a date that proposes nothing.
  const asSaved = (draft) =>
    draft.status === "done" || draft.proposed_due === form.dataset.due ? { ...draft, proposed_due: "" } : draft;
  const isShown = (draft) => TYPED.every((name) => asSaved(draft)[name].trim() === form.elements[name].value.trim());
  // With `seen`, so that the server still notices what someone else has changed since.
  const keep = () => stored((storage) => storage.setItem(key, JSON.stringify({ ...valuesOf([...TYPED, "seen"]), isSending, link, title })));
  const sayUnsaved = () => {
    form.querySelector(".unsaved").hidden = false;
    form.closest("section").querySelector("[role=status]")?.remove();
  };

  function hasArrived() {
    const [body, giveUp] = [new URLSearchParams(new FormData(form)), new AbortController()];
    setTimeout(() => giveUp.abort(), SECONDS_FOR_A_TRY * 1000);
    const sent = fetch(form.getAttribute("action"), { method: "POST", body, redirect: "manual", signal: giveUp.signal });
    return sent.then(({ status }) => status < 500, () => false);
  }

  // A plain post would end on the browser's error page when the connection drops.
  async function send() {
    if (isSending) return;
    isSending = true;
    keep();
    while (!(await hasArrived())) {
      form.querySelector(".offline").hidden = false;
      await new Promise((resolve) => setTimeout(resolve, SECONDS_BETWEEN_TRIES * 1000));
    }
    isSending = false;
    keep();
    form.submit(); // Only to show the outcome: the same report takes effect once.
  }

  form.addEventListener("input", sayUnsaved);
  form.addEventListener("input", keep);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send();
  });
  if ("refused" in form.dataset) return keep();
  // On a slow connection the form can be used before this script has arrived.
  const isTouched = (field) => (field.type === "radio" ? field.checked !== field.defaultChecked : field.value !== field.defaultValue);
  if ([...form.querySelectorAll("input, textarea")].some(isTouched)) return form.dispatchEvent(new Event("input"));
  const draft = stored((storage) => JSON.parse(storage.getItem(key)));
  if (!draft || isShown(draft)) return stored((storage) => storage.removeItem(key));
  for (const name of [...TYPED, "seen"]) form.elements[name].value = draft[name];
  sayUnsaved();
  form.querySelector(".unsaved").scrollIntoView({ block: "nearest" });
  if (draft.isSending) send();
}

// Meanwhile its action was verified, dropped or given to someone else.
function showDraftsWithoutAForm(storage) {
  for (const key of Object.keys(storage).filter((name) => name.startsWith(KEY))) {
    const [draft, id] = [JSON.parse(storage.getItem(key)), key.slice(KEY.length)];
    if (draft.link !== link || document.getElementById(`action-${id}`)) continue;
    storage.removeItem(key);
    const verified = document.getElementById(`verified-${id}`);
    if (draft.status === "done" && draft.evidence.trim() === verified?.dataset.evidence) continue;
    const notice = document.getElementById("too-late").content.cloneNode(true);
    notice.querySelector("h2").textContent = draft.title;
    notice.querySelector("p.written").textContent = draft.evidence;
    document.querySelector("main").prepend(notice);
  }
}

document.querySelectorAll(".action form").forEach(watch);
stored(showDraftsWithoutAForm);
