// Saves each answer as it is given, and says whether it is saved.
// Without the scripts the same forms are posted, one step at a time.

(() => {
  // retry.js runs this again when a missing script has come.
  if ([typeof Questions, typeof Outbox, typeof Steps].includes("undefined") || window.hasStarted) return;
  window.hasStarted = true;

  const { home } = document.body.dataset;
  if (!home) {
    // The facilitator's preview.
    return document.addEventListener("submit", (event) => {
      event.preventDefault();
      location.assign(document.querySelector("[data-move=next]").href);
    });
  }

  const TYPING_PAUSE = 700;
  const PAUSE_BETWEEN_CHECKS = 15000; // For a question that the facilitator has reworded.
  const LONGEST_WAIT_FOR_ROWS = 1500;
  const PACE = { longestGap: 120, memory: 8 }; // As in surveys/domain/effort.py.
  const TROUBLE_THAT_STAYS = ["newer", "refused", "ended"]; // On show until the expert answers again.
  const outbox = new Outbox(document.body.dataset);
  const steps = new Steps(document.body.dataset, outbox);
  const state = document.getElementById("state");
  const trouble = document.getElementById("trouble");
  const refused = new Set(); // Questions to ask again. Until then the page does not say "Saved".
  let wantedMove = null; // One that waits for the connection.
  let submitting = false;
  let pace = Number(document.body.dataset.pace); // Seconds for a question.
  let lastRatedAt = 0;

  function save(field, delay) {
    // A comparison counts only with both halves in one round, and the other half may have carried over.
    for (const each of field.closest(".pair")?.querySelectorAll(":checked") ?? [field]) {
      refused.delete(each.name);
      steps.known.set(each.name, each.value);
      outbox.add(each.name, each.value, delay);
    }
  }

  function answer(field) {
    for (const question of refused) if (!steps.stepWith(question)) refused.delete(question);
    if (TROUBLE_THAT_STAYS.includes(trouble.dataset.shown)) showTrouble(null);
    wantedMove = outbox.whenSent = null; // They have stayed, so do not move on when the connection returns.
    save(field, field.type === "textarea" ? TYPING_PAUSE : 0);
  }

  function rate(radio) {
    if (!radio.closest(".unsure")) radio.form.classList.remove("declined");
    answer(radio);
    const gap = (Date.now() - lastRatedAt) / 1000;
    if (gap < PACE.longestGap) pace += (gap - pace) / PACE.memory;
    lastRatedAt = Date.now();
  }

  function showTimeLeft() {
    const minutes = Math.max(1, Math.ceil((steps.current.dataset.left * pace) / 60));
    const text = minutes.toLocaleString(document.documentElement.lang, { useGrouping: false });
    steps.current.querySelector(".place span span")?.replaceChildren(text);
  }

  const addressOf = (slug) => (slug ? `${home}${slug}/` : home);

  function show(slug, where) {
    wantedMove = outbox.whenSent = null;
    history.pushState(null, "", addressOf(slug));
    steps.show(slug, where);
  }

  // `move` is "next", "previous" or "review". Leaving the page waits until the answers are saved.
  function go(move) {
    const target = () => (move === "review" ? move : steps.slugBeside(move));
    const showIfHeld = () => steps.bySlug.has(target()) && (show(target(), { fromTheEnd: move === "previous" }), true);
    if (showIfHeld()) return;
    wantedMove = move;
    steps.fetching?.then(() => wantedMove === move && showIfHeld());
    outbox.afterSending(async () => {
      if (!["", "review"].includes(target())) await steps.fetchAfresh();
      if (wantedMove === move && !showIfHeld()) location.assign(addressOf(target()));
    });
  }

  // From a page that sums up the answers. The reload that `catchUp` has planned would cancel this.
  function leave(navigate) {
    outbox.whenSent = null;
    submitting = false;
    if (!outbox.waiting.size) return navigate();
    wantedMove = "next";
    outbox.afterSending(navigate);
  }

  // It changes which rows come next, so those are fetched first, unless that takes long.
  async function markArea(button) {
    const { form, value } = button;
    answer(button);
    steps.markArea(button);
    Questions.start(value === "1" ? { name: Questions.currentName() } : {});
    const fetched = new Promise((done) => outbox.afterSending(() => steps.fetchAfresh().then(done)));
    if (value !== "1") return;
    form.classList.add("leaving");
    await Promise.race([fetched, new Promise((done) => setTimeout(done, navigator.onLine ? LONGEST_WAIT_FOR_ROWS : 0))]);
    form.classList.remove("leaving");
    if (form.isConnected) go("next");
  }

  async function askAgain(questions) {
    for (const question of questions) {
      refused.add(question);
      steps.known.delete(question);
    }
    await steps.fetchAfresh();
    const name = [...refused].find((question) => steps.stepWith(question));
    if (name) show(steps.stepWith(name).dataset.slug, { name });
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
    return wantedMove === null ? trouble.dataset.offline : trouble.dataset.noNextStep;
  }

  function showTrouble(kind, message) {
    trouble.dataset.shown = kind ?? "";
    trouble.hidden = !kind;
    trouble.parentElement.classList.toggle("offline", kind === "offline"); // Safari before 15.4 has no :has().
    trouble.textContent = kind === "offline" ? offlineText() : (message ?? trouble.dataset[kind] ?? "");
  }

  outbox.addEventListener("state", ({ detail }) => {
    const shown = refused.size || (submitting && detail.trouble) ? "unsaved" : detail.state;
    submitting &&= !(detail.confirmed && detail.trouble);
    state.textContent = state.dataset[shown];
    state.className = `state ${shown}`;
    if (detail.trouble || !TROUBLE_THAT_STAYS.includes(trouble.dataset.shown)) showTrouble(detail.trouble, detail.message);
    if (!detail.confirmed) return;
    for (const [question, value] of detail.overruled) steps.known.set(question, value);
    if (detail.overruled.length) steps.showKnown();
    if (detail.trouble === "refused") askAgain(detail.refused);
    else if (detail.restored) steps.fetchAfresh(); // Release 1.0 kept a term's position, which only the server can read.
    else if (steps.nextIsMissing || steps.isOlderThan(detail.version)) steps.fetchNearby();
    refreshAdvice();
  });
  steps.addEventListener("shown", showTimeLeft);

  // A tap on the term that is already chosen is an answer too, and fires no `input`.
  const isRating = (field) => field.matches(".question [type=radio]");
  addEventListener("click", (event) => event.defaultPrevented || (isRating(event.target) && rate(event.target)));
  document.addEventListener("input", ({ target }) => target.form?.matches(".step") && !isRating(target) && answer(target));

  document.addEventListener("click", (event) => {
    const link = event.target.closest("[data-reload-when-saved] a");
    if (!link || !outbox.whenSent) return;
    event.preventDefault();
    leave(() => location.assign(link.href));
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
    if (!form.matches(".step")) return leave(() => form.submit());
    if (pressed?.matches("[data-area]")) return markArea(pressed);
    const move = pressed?.value ?? "next";
    if (move === "next") form.querySelectorAll("[data-saved-on-next]").forEach((field) => save(field));
    go(move);
  });

  addEventListener("popstate", () => {
    wantedMove = outbox.whenSent = null;
    const slug = location.pathname.slice(home.length, -1);
    if (steps.bySlug.has(slug) && slug !== steps.current.dataset.slug) steps.show(slug);
  });
  addEventListener("online", () => {
    outbox.sendAfter(0);
    if (steps.isRunningLow) steps.fetchNearby();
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
    wantedMove = outbox.whenSent = null;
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
