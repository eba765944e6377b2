// Answers wait here, and in the browser's storage, until the server has confirmed them.
// Each carries the time at which it was given, so the server can set a late or repeated one aside.

const REQUEST_TIMEOUT = 15000;
const LONGEST_PAUSE = 8000;
const LONGEST_PAUSE_WHEN_TURNED_AWAY = 10 * 60000;
const MOST_IN_A_REQUEST = 200;

class Outbox extends EventTarget {
  constructor({ home, round, now, outbox }) {
    super();
    this.url = `${home}save/`;
    this.round = Number(round);
    this.prefix = outbox;
    this.lastTime = Number(now);
    this.clockError = this.lastTime - Date.now();
    this.waiting = new Map();
    this.whenSent = null;
    this.sending = false;
    this.failures = this.timesTurnedAway = 0;
    this.canStore = true;
    this.restore();
  }

  keyOf({ round, question }) {
    return `${this.prefix}${round}:${question}`;
  }

  isWaiting(question) {
    return this.waiting.has(this.keyOf({ round: this.round, question }));
  }

  add(question, value, delay = 0) {
    this.lastTime = Math.max(this.lastTime + 1, Date.now() + this.clockError);
    const answer = { round: this.round, question, value, at: this.lastTime };
    this.waiting.set(this.keyOf(answer), answer);
    this.withStorage((storage) => storage.setItem(this.keyOf(answer), JSON.stringify(answer)));
    if (this.failures) this.report("unsaved", this.lastFailure);
    else this.report("saving");
    this.sendAfter(delay);
  }

  // Always asks the server, even with nothing to send, so that `action` never runs offline.
  afterSending(action) {
    this.restore(); // Another tab may have been closed with answers unsent.
    this.whenSent = action;
    this.sendAfter(0);
  }

  // Asks the server how the study stands, even with nothing to send. After a failure, `tryAgain` sets the pace.
  check() {
    if (this.failures) return;
    this.isChecking = true;
    if (!this.waiting.size) this.send();
  }

  sendAfter(delay) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send(), delay);
  }

  async send() {
    if (this.sending || (!this.waiting.size && !this.whenSent && !this.failures && !this.isChecking)) return;
    this.sending = true;
    this.isChecking = false;
    // Answers to a round that has ended since are still sent, under that round.
    const all = [...this.waiting.values()];
    const round = all[0]?.round ?? this.round;
    const answers = all.filter((answer) => answer.round === round).slice(0, MOST_IN_A_REQUEST);
    const reply = await this.post(round, answers);
    this.sending = false;
    if (reply.now) this.confirm(round, answers, reply);
    else this.tryAgain(reply);
  }

  async post(round, answers) {
    const request = new AbortController();
    const timeout = setTimeout(() => request.abort(), REQUEST_TIMEOUT);
    try {
      const response = await fetch(this.url, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ round, answers: answers.map(({ question, value, at }) => ({ question, value, at })) }),
        signal: request.signal,
      });
      // A plant's guest network may answer 200 with a sign-in page; only our JSON counts.
      return (await response.json()) ?? {};
    } catch {
      return {};
    } finally {
      clearTimeout(timeout);
    }
  }

  // `message` comes with a round that has ended: news to its own pages, and to others if answers were refused.
  confirm(round, answers, { now, version, newer, refused, message }) {
    this.failures = this.timesTurnedAway = 0;
    this.clockError = now - Date.now();
    answers.forEach((answer) => this.forget(answer));
    const isOurs = round === this.round;
    const overruled = isOurs ? Object.entries(newer).filter(([question]) => !this.isWaiting(question)) : [];
    const hasEnded = message && (isOurs || refused.length);
    const trouble = hasEnded ? "ended" : refused.length ? "refused" : overruled.length ? "newer" : null;
    const state = refused.length ? "unsaved" : this.waiting.size ? "saving" : "saved";
    const restored = answers.some((answer) => answer.restored);
    this.report(state, { trouble, overruled, refused, restored, version, confirmed: true, message: hasEnded ? message : undefined });
    if (trouble) this.whenSent = null; // So that it is read before the page moves on.
    if (this.waiting.size) return this.sendAfter(0);
    const action = this.whenSent;
    this.whenSent = null;
    action?.();
  }

  // A closed study may be opened again, so it is asked ever more rarely, and in the end only while something waits.
  // A new answer, or coming back to the page, tries at once.
  tryAgain({ message }) {
    this.failures += 1;
    this.lastFailure = { trouble: message ? "turnedAway" : "offline", message };
    this.report(this.waiting.size ? "unsaved" : "saved", this.lastFailure);
    if (!message) return this.sendAfter(Math.min(LONGEST_PAUSE, 500 * 2 ** this.failures));
    this.timesTurnedAway += 1;
    const pause = LONGEST_PAUSE * 2 ** this.timesTurnedAway;
    if (pause < LONGEST_PAUSE_WHEN_TURNED_AWAY) this.sendAfter(pause);
    else if (this.waiting.size || this.whenSent) this.sendAfter(LONGEST_PAUSE_WHEN_TURNED_AWAY);
  }

  forget(answer) {
    const key = this.keyOf(answer);
    if (this.waiting.get(key)?.at === answer.at) this.waiting.delete(key);
    // Another tab may have put a later answer under the same key.
    this.withStorage((storage) => JSON.parse(storage.getItem(key))?.at === answer.at && storage.removeItem(key));
  }

  restore() {
    this.withStorage((storage) => {
      for (const key of Object.keys(storage).filter((name) => name.startsWith(this.prefix))) {
        const answer = JSON.parse(storage.getItem(key));
        if (answer.at > (this.waiting.get(key)?.at ?? 0)) this.waiting.set(key, { ...answer, restored: true });
        this.lastTime = Math.max(this.lastTime, answer.at);
      }
    });
  }

  withStorage(use) {
    try {
      use(localStorage);
    } catch {
      this.canStore = false; // Full or forbidden. The answers still wait in memory, and the page says so.
    }
  }

  report(state, detail = {}) {
    this.dispatchEvent(new CustomEvent("state", { detail: { state, ...detail } }));
  }
}

// During a meeting, an expert's link leads to the meeting's page. It sends what the survey left behind.
{
  const warning = document.getElementById("leftovers");
  const leftovers = warning && new Outbox(warning.dataset);
  leftovers?.addEventListener("state", ({ detail }) => (warning.hidden = !(detail.message || detail.refused?.length)));
  leftovers?.send();
}
