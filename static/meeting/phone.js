// Follows the meeting, and sends each vote until the server has said yes or no to it.

(() => {
  const screen = document.getElementById("screen");
  const status = document.getElementById("state");
  const trouble = document.getElementById("trouble");
  const STORED_AS = `riskapp:vote:${location.pathname.slice(-9)}`;
  const PATIENCE = 8000;
  const TIME_TO_READ = 5000;

  let seen = screen.dataset.state;
  let clockOffset = Number(screen.dataset.now) - Date.now();
  let unsent = recall(); // {ballot, name, value, at}
  let latest = unsent?.at ?? 0;
  let [refusal, refusedAt] = ["", 0];
  let offline = false;
  let [polling, sending, greeted, over] = [false, false, false, false];

  function recall() {
    try {
      return JSON.parse(localStorage.getItem(STORED_AS));
    } catch {
      return null;
    }
  }

  function keep(vote) {
    unsent = vote;
    try {
      if (vote) localStorage.setItem(STORED_AS, JSON.stringify(vote));
      else localStorage.removeItem(STORED_AS);
    } catch {
      // Without storage the vote is still sent, for as long as the page is open.
    }
  }

  // Null when it is worth trying again.
  async function request(address, options = {}) {
    const giveUp = new AbortController();
    const timer = setTimeout(() => giveUp.abort(), PATIENCE);
    try {
      const headers = { Accept: "application/json", ...options.headers };
      const reply = await fetch(address, { ...options, headers, signal: giveUp.signal });
      offline = ![200, 204, 400, 404].includes(reply.status);
      return offline ? null : { status: reply.status, ...(reply.status === 204 ? {} : await reply.json()) };
    } catch {
      offline = true;
      return null;
    } finally {
      clearTimeout(timer);
    }
  }

  const ballotInView = () => screen.elements.ballot?.value;

  function tick(ballot, value) {
    if (ballot !== ballotInView()) return;
    for (const option of screen.querySelectorAll("[type=radio]")) option.checked = option.value === value;
  }

  function showStanding() {
    const saved = screen.querySelector(":checked") ? "saved" : "";
    const state = unsent ? (offline ? "unsaved" : "saving") : saved;
    const message = refusal || (offline ? trouble.dataset.offline : "");
    status.className = `state ${state}`;
    if (status.textContent !== (status.dataset[state] ?? "")) status.textContent = status.dataset[state] ?? "";
    if (trouble.textContent !== message) trouble.textContent = message;
    trouble.hidden = !message;
    // In the title's place, so that nothing moves under a finger.
    trouble.dataset.shown = "offline";
    trouble.parentElement.classList.toggle("offline", Boolean(message));
  }

  async function send() {
    if (sending || !unsent) return;
    const vote = unsent;
    sending = true;
    const body = new URLSearchParams({ ballot: vote.ballot, [vote.name]: vote.value, at: vote.at });
    const reply = await request(screen.action, { method: "POST", body });
    sending = false;
    if (reply && unsent === vote) {
      keep(null);
      [refusal, refusedAt] = [reply.message ?? "", Date.now()];
      tick(vote.ballot, reply.chosen);
      if (refusal) seen = ""; // Fetch the screen again, with any vote that did count.
    }
    showStanding();
    if (reply) send();
  }

  async function greet() {
    if (greeted || !screen.querySelector("[data-present]")) return;
    greeted = true;
    greeted = Boolean(await request(location.pathname, { method: "POST" }));
  }

  function show(news, askedAt) {
    const before = { ballot: ballotInView(), value: screen.querySelector(":checked")?.value };
    seen = news.state;
    clockOffset = news.now - Date.now();
    screen.innerHTML = news.screen;
    // The screen may have been drawn before the latest tap was stored.
    if (before.value && (unsent || latest !== askedAt)) tick(before.ballot, before.value);
    if (before.ballot !== ballotInView()) {
      scrollTo(0, 0);
      screen.querySelector("h1")?.focus({ preventScroll: true });
      if (Date.now() - refusedAt > TIME_TO_READ) refusal = "";
    }
  }

  async function poll() {
    send();
    if (polling || over) return;
    polling = true;
    const askedAt = unsent ? null : latest;
    const news = await request(screen.dataset.news, { headers: { "X-State-Seen": seen } });
    polling = false;
    if (news?.screen) show(news, askedAt);
    if (news?.message) refusal = news.message;
    over = Boolean(news?.message || screen.querySelector("[data-ended]"));
    showStanding();
    greet();
  }

  screen.addEventListener("change", ({ target }) => {
    latest = Math.max(latest + 1, Date.now() + clockOffset);
    refusal = "";
    keep({ ballot: ballotInView(), name: target.name, value: target.value, at: latest });
    showStanding();
    send();
  });
  screen.addEventListener("submit", (event) => event.preventDefault());
  document.addEventListener("visibilitychange", () => document.hidden || poll());
  addEventListener("online", poll);

  // On a slow connection a vote can be tapped before this script has arrived.
  const early = screen.querySelector(":checked:not([checked])");
  if (early) early.dispatchEvent(new Event("change", { bubbles: true }));
  else if (unsent) tick(unsent.ballot, unsent.value);
  setInterval(poll, Number(screen.dataset.poll));
  poll();
})();
