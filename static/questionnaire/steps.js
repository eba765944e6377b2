// The steps around the one on show, fetched ahead so that Next and Back work without the connection.

async function fetchText(url) {
  const response = await fetch(url, { signal: AbortSignal.timeout?.(4 * REQUEST_TIMEOUT) });
  if (!response.ok) throw new Error(response.statusText);
  return response.text();
}

function fill(step, values) {
  for (const field of step?.elements ?? []) {
    if (!values.has(field.name)) continue;
    if (field.type === "radio") field.checked = field.value === values.get(field.name);
    else if (field.value !== values.get(field.name)) field.value = values.get(field.name);
  }
}

class Steps extends EventTarget {
  constructor(home, outbox) {
    super();
    this.home = home;
    this.outbox = outbox;
    this.bySlug = new Map(this.current ? [[this.current.dataset.slug, this.current]] : []);
    this.fetching = false;
    // Answers that the steps from the server may not show yet.
    this.known = new Map();
  }

  get current() {
    return document.querySelector("form.step");
  }

  get nextIsMissing() {
    const next = this.current?.dataset.next;
    return Boolean(next) && next !== "review" && !this.bySlug.has(next);
  }

  isOlderThan(version) {
    return Boolean(this.current) && this.current.dataset.version !== version;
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

  show(slug) {
    const step = this.bySlug.get(slug);
    this.current.replaceWith(step);
    this.showKnown();
    scrollTo(0, 0);
    step.querySelector("h1").focus({ preventScroll: true });
    if (this.nextIsMissing) this.fetchNearby();
  }

  async fetchNearby() {
    if (this.fetching || !this.current) return;
    this.fetching = true;
    const confirmed = [...this.known].filter(([question]) => !this.outbox.isWaiting(question));
    try {
      const parsed = document.createElement("template");
      parsed.innerHTML = await fetchText(`${this.home}${this.current.dataset.slug}/nearby/`);
      const fresh = [...parsed.content.querySelectorAll("form.step")];
      if (Number(fresh[0].elements.round.value) === this.outbox.round) this.adopt(fresh, confirmed);
    } catch {
      // Tried again with the next answer that gets through.
    } finally {
      this.fetching = false;
    }
  }

  // Fresh steps hold all that was confirmed before they were asked for, and what other devices gave since.
  adopt(fresh, confirmed) {
    if (this.isOlderThan(fresh[0].dataset.version)) this.bySlug.clear();
    const names = new Set(fresh.flatMap((step) => [...step.elements].map((field) => field.name)));
    for (const [question, value] of confirmed) {
      if (names.has(question) && this.known.get(question) === value) this.known.delete(question);
    }
    for (const step of fresh) {
      if (step.dataset.slug !== this.current.dataset.slug) this.bySlug.set(step.dataset.slug, step);
      else if (this.isOlderThan(step.dataset.version)) this.renewCurrent(step);
      else fill(this.current, new Map([...new FormData(step), ...this.known]));
    }
    this.dispatchEvent(new Event("fetched"));
  }

  // The study was edited. What they are typing, and where, stays as it is.
  renewCurrent(step) {
    const { name, selectionStart, selectionEnd, type } = document.activeElement;
    this.bySlug.set(step.dataset.slug, step);
    this.current.replaceWith(step);
    this.showKnown();
    const comment = type === "textarea" && step.elements[name];
    if (!comment) return;
    comment.focus({ preventScroll: true });
    comment.setSelectionRange(selectionStart, selectionEnd);
  }
}
