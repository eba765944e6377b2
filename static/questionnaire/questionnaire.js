// Saves each answer as it is given, and says whether it is saved.
// Without the scripts the same forms are posted, one step at a time.

(() => {
  const { home } = document.body.dataset;
  if (!home) return; // The facilitator's preview.

  const TYPING_PAUSE = 700;
  const PAUSE_BETWEEN_CHECKS = 15000; // For a question that the facilitator has reworded.
  const TROUBLE_THAT_STAYS = ["newer", "refused", "ended"]; // On show until the expert answers again.
  const outbox = new Outbox(document.body.dataset);
  const steps = new Steps(home, outbox);
  const state = document.getElementById("state");
  const trouble = document.getElementById("trouble");
  let wantedStep = null;
  let submitting = false;

  function save(field, delay) {
    // A comparison counts only with both halves in one round, and the other half may have carried over.
    for (const each of field.closest(".pair")?.querySelectorAll(":checked") ?? [field]) {
      steps.known.set(each.name, each.value);
      outbox.add(each.name, each.value, delay);
    }
  }

  function goTo(slug) {
    const url = slug ? `${home}${slug}/` : home;
    wantedStep = steps.bySlug.has(slug) ? null : slug;
    if (wantedStep !== null) return outbox.afterSending(() => location.assign(url));
    outbox.whenSent = null;
    history.pushState(null, "", url);
    steps.show(slug);
  }

  async function refreshAdvice() {
    const place = steps.current?.querySelector("[data-advice]");
    const advice = place && (await fetchText(`${home}${steps.current.dataset.slug}/advice/`).catch(() => null));
    if (advice == null) return;
    const isNew = advice.trim() && !place.textContent.trim();
    place.innerHTML = advice;
    if (isNew) place.scrollIntoView({ block: "nearest" });
  }

  // Takes up what other pages left unsent. A page that only sums up the answers is then loaded afresh.
  function catchUp({ isOutdated }) {
    steps.noteWaiting();
    steps.showKnown();
    steps.fetchNearby();
    if (outbox.waiting.size) outbox.report("saving");
    const isSummary = document.querySelector("[data-reload-when-saved]");
    if (outbox.waiting.size || (isSummary && isOutdated)) outbox.afterSending(() => isSummary && location.reload());
  }

  function offlineText() {
    if (submitting) return trouble.dataset.notSubmitted;
    if (!outbox.canStore) return trouble.dataset.notKept;
    return wantedStep === null ? trouble.dataset.offline : trouble.dataset.noNextStep;
  }

  function showTrouble(kind, message) {
    trouble.dataset.shown = kind ?? "";
    trouble.hidden = !kind;
    trouble.parentElement.classList.toggle("offline", kind === "offline"); // Safari before 15.4 has no :has().
    trouble.textContent = kind === "offline" ? offlineText() : (message ?? trouble.dataset[kind] ?? "");
  }

  outbox.addEventListener("state", ({ detail }) => {
    const shown = submitting && detail.trouble ? "unsaved" : detail.state;
    submitting &&= !(detail.confirmed && detail.trouble);
    state.textContent = state.dataset[shown];
    state.className = `state ${shown}`;
    if (detail.trouble || !TROUBLE_THAT_STAYS.includes(trouble.dataset.shown)) showTrouble(detail.trouble, detail.message);
    if (!detail.confirmed) return;
    for (const [question, value] of detail.overruled) steps.known.set(question, value);
    if (detail.overruled.length) steps.showKnown();
    for (const question of detail.refused) steps.known.delete(question);
    if (steps.nextIsMissing || steps.isOlderThan(detail.version)) steps.fetchNearby();
    refreshAdvice();
  });
  steps.addEventListener("fetched", () => steps.bySlug.has(wantedStep) && goTo(wantedStep));

  document.addEventListener("input", ({ target }) => {
    if (!target.form?.matches(".step")) return;
    if (TROUBLE_THAT_STAYS.includes(trouble.dataset.shown)) showTrouble(null);
    wantedStep = outbox.whenSent = null; // They have stayed, so do not move on when the connection returns.
    save(target, target.type === "radio" ? 0 : TYPING_PAUSE);
  });

  // Safari before 15.4 does not tell which button submitted a form.
  let pressed = null;
  document.addEventListener("click", ({ target }) => (pressed = target.closest("button")));

  document.addEventListener("submit", (event) => {
    const form = event.target;
    event.preventDefault();
    if (form.matches("[data-when-saved]")) {
      submitting = true;
      return outbox.afterSending(() => {
        submitting = false;
        form.submit();
      });
    }
    const move = pressed?.value ?? "next";
    if (move === "next") form.querySelectorAll("[data-saved-on-next]").forEach((field) => save(field));
    goTo(move === "review" ? "review" : form.dataset[move]);
  });

  addEventListener("popstate", () => {
    wantedStep = outbox.whenSent = null;
    const slug = location.pathname.slice(home.length, -1);
    if (steps.bySlug.has(slug) && slug !== steps.current.dataset.slug) steps.show(slug);
  });
  addEventListener("online", () => {
    outbox.sendAfter(0);
    if (steps.nextIsMissing) steps.fetchNearby();
  });
  addEventListener("beforeunload", (event) => {
    if (outbox.waiting.size || submitting) event.preventDefault();
  });
  document.addEventListener("visibilitychange", () => {
    outbox.send();
    if (!document.hidden) steps.fetchNearby(); // They may have gone on with another device meanwhile.
  });
  setInterval(() => document.hidden || !navigator.onLine || outbox.check(), PAUSE_BETWEEN_CHECKS);
  addEventListener("pagehide", () => steps.keepAsDefaults());
  // Safari's Back brings a page back as it was left, in spite of no-store.
  addEventListener("pageshow", ({ persisted }) => {
    if (!persisted) return;
    wantedStep = outbox.whenSent = null;
    submitting = false;
    outbox.restore();
    catchUp({ isOutdated: true });
    steps.keepAsDefaults(); // In case the reset is still to come.
  });

  // On a slow connection the form can be used before this script has arrived.
  for (const field of steps.current?.querySelectorAll(":checked, textarea") ?? []) {
    if (field.type === "radio" ? !field.defaultChecked : field.value !== field.defaultValue) save(field);
  }
  catchUp({ isOutdated: false });
})();
