// The steps around the one on show, fetched ahead so that Next and Back work without the connection.

async function fetchText(url, method = "GET") {
  const response = await fetch(url, { method, signal: AbortSignal.timeout?.(4 * REQUEST_TIMEOUT) });
  if (!response.ok) throw new Error(response.statusText);
  return response.text();
}

function fill(step, values) {
  for (const field of step?.querySelectorAll("input, textarea") ?? []) {
    if (!values.has(field.name)) continue;
    if (field.type === "radio") field.checked = field.value === values.get(field.name);
    else if (field.value !== values.get(field.name)) field.value = values.get(field.name);
  }
}

class Steps extends EventTarget {
  constructor({ home, reserve }, outbox) {
    super();
    this.home = home;
    this.reserve = Number(reserve); // With no more steps than this ahead, it fetches again.
    this.outbox = outbox;
    this.bySlug = new Map(this.current ? [[this.current.dataset.slug, this.current]] : []);
    this.fetching = null;
    // Answers that the steps from the server may not show yet.
    this.known = new Map();
  }

  get current() {
    return document.querySelector("form.step");
  }

  // Next passes over the rows that are not their area. Back does not, so that this can be undone.
  slugBeside(move, step = this.current) {
    const slug = step.dataset[move];
    const found = this.bySlug.get(slug);
    return move === "next" && found?.matches(".declined") ? this.slugBeside(move, found) : slug;
  }

  get nextIsMissing() {
    return this.endsWithin(0);
  }

  get isRunningLow() {
    return this.endsWithin(this.reserve);
  }

  endsWithin(count) {
    let step = this.current;
    for (let ahead = 0; step && ahead <= count; ahead++) {
      const slug = this.slugBeside("next", step);
      step = this.bySlug.get(slug);
      if (!step) return slug !== "review";
    }
    return false;
  }

  isOlderThan(version) {
    return Boolean(this.current) && this.current.dataset.version !== version;
  }

  stepWith(question) {
    return [...this.bySlug.values()].find((step) => step.elements[question]);
  }

  noteWaiting() {
    for (const { round, question, value } of this.outbox.waiting.values()) {
      if (round === this.outbox.round) this.known.set(question, value);
    }
  }

  // Safari resets these forms when Back returns to the page. A comment that looked empty would be typed over.
  keepAsDefaults() {
    for (const step of this.bySlug.values()) {
      for (const radio of step.querySelectorAll("[type=radio]")) radio.defaultChecked = radio.checked;
      for (const comment of step.querySelectorAll("textarea")) comment.defaultValue = comment.value;
    }
  }

  showKnown() {
    fill(this.current, this.known);
  }

  show(slug, where) {
    const step = this.bySlug.get(slug);
    this.current.replaceWith(step);
    this.showKnown();
    Questions.start(where);
    scrollTo(0, 0);
    step.querySelector("h1").focus({ preventScroll: true });
    this.dispatchEvent(new Event("shown"));
    if (this.isRunningLow) this.fetchNearby();
  }

  // Shows at once what the server will make of "not my area", or of undoing it.
  markArea(button) {
    const { value, dataset } = button;
    const isInArea = (step) => dataset.area && step.querySelector(`[data-area="${dataset.area}"]`);
    // An answer from an earlier round is on show, but gives way.
    const isRated = (step) =>
      [...step.querySelectorAll(":checked")].some(({ name }) => step.dataset.answered !== "0" || this.known.has(name));
    const isAffected = (step) => (value === "1" ? !isRated(step) : step.matches(".declined"));
    for (const step of this.bySlug.values()) {
      if (step !== button.form && !(isInArea(step) && isAffected(step))) continue;
      step.classList.toggle("declined", value === "1");
      for (const unsure of step.querySelectorAll(".unsure input")) {
        unsure.checked = value === "1";
        this.known.delete(unsure.name);
      }
    }
  }

  fetchNearby() {
    if (!this.current || this.fetching) return this.fetching;
    document.body.classList.add("fetching");
    this.fetching = this.load().finally(() => {
      this.fetching = null;
      document.body.classList.remove("fetching");
    });
    return this.fetching;
  }

  // Unlike a fetch that is already under way, it takes account of all that has been saved.
  async fetchAfresh() {
    await this.fetching;
    await this.fetchNearby();
  }

  async load() {
    const confirmed = [...this.known].filter(([question]) => !this.outbox.isWaiting(question));
    try {
      const parsed = document.createElement("template");
      // Posted, because a short survey picks the next rows when it is asked.
      parsed.innerHTML = await fetchText(`${this.home}${this.current.dataset.slug}/nearby/`, "POST");
      const fresh = [...parsed.content.querySelectorAll("form.step")];
      if (Number(fresh[0].elements.round.value) === this.outbox.round) this.adopt(fresh, confirmed);
    } catch {
      // Tried again with the next answer that gets through.
    }
  }

  // Fresh steps hold all that was confirmed before they were asked for, and what other devices gave since.
  adopt(fresh, confirmed) {
    if (this.isOlderThan(fresh[0].dataset.version)) this.bySlug.clear();
    const names = new Set(fresh.flatMap((step) => [...step.elements].map((field) => field.name)));
    for (const [question, value] of confirmed) {
      if (names.has(question) && this.known.get(question) === value) this.known.delete(question);
    }
    const { current } = this;
    for (const step of fresh) {
      if (step.dataset.slug !== current.dataset.slug) this.bySlug.set(step.dataset.slug, step);
      else if (this.isOlderThan(step.dataset.version)) this.replaceCurrent(step);
      else this.updateCurrent(step);
    }
    if (!fresh.some((step) => step.dataset.slug === current.dataset.slug) && this.isOlderThan(fresh[0].dataset.version)) {
      // It is no longer asked, and the server has sent the place to go on from.
      const { slug, previous, version } = fresh[0].dataset;
      Object.assign(current.dataset, { next: slug, previous, version });
    }
  }

  updateCurrent(step) {
    Object.assign(this.current.dataset, step.dataset);
    fill(this.current, new Map([...new FormData(step), ...this.known]));
  }

  // The study was edited. The question on show, what they are typing, and where, stay as they are.
  replaceCurrent(step) {
    const { name, selectionStart, selectionEnd, type } = document.activeElement;
    const asked = Questions.currentName();
    this.bySlug.set(step.dataset.slug, step);
    this.current.replaceWith(step);
    this.showKnown();
    Questions.start({ name: asked });
    const text = type === "textarea" && step.elements[name];
    if (!text) return;
    text.closest("details")?.setAttribute("open", "");
    step.querySelector("[aria-controls=notes]").click();
    text.focus({ preventScroll: true });
    text.setSelectionRange(selectionStart, selectionEnd);
  }
}
