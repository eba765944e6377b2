// Keeps the presenter's page up to date, sends its forms in place, and gives it its keys.

(() => {
  const POLL = 1000;
  const PATIENCE = 20_000;
  const NOTICE = 5000;
  const notice = document.getElementById("notice");
  const shortlist = document.getElementById("shortlist");
  const openDialog = () => document.querySelector("dialog[open]");

  let seen = document.body.dataset.seen;
  let stage = document.body.dataset.stage;
  let shortlistFor = null;
  let posts = 0; // A poll that began before the latest post may hold an older page.
  let [polling, posting, ranking] = [false, false, false];
  let noticeTimer, lastShortcut, lastKey;
  const waitingKeys = []; // Pressed during a post, and meant for the page that follows it.

  function say(message) {
    (openDialog() ?? document.body).append(notice);
    notice.textContent = message;
    notice.hidden = !message;
    clearTimeout(noticeTimer);
    noticeTimer = setTimeout(() => (notice.hidden = true), NOTICE);
  }

  async function request(address, options = {}) {
    try {
      const headers = { "X-Requested-With": "presenter", ...options.headers };
      const reply = await fetch(address, { ...options, headers, signal: AbortSignal.timeout(PATIENCE) });
      const answer = { status: reply.status, url: reply.url, text: await reply.text() };
      if (reply.status < 500) return answer;
    } catch {
      // Said below.
    }
    say(document.body.dataset.offline);
    return null;
  }

  function isEdited(field) {
    if (field.type === "radio") return field.checked && !field.defaultChecked;
    return field.value !== (field.options ? (field.querySelector("[selected]") ?? field.options[0]).value : field.defaultValue);
  }

  function replace(part, fresh) {
    const focused = part.contains(document.activeElement) ? document.activeElement : null;
    const edited = [...part.querySelectorAll(":is(input, textarea, select)[id]")].filter(isEdited);
    part.replaceWith(fresh);
    for (const old of edited) {
      const field = document.getElementById(old.id);
      if (field) Object.assign(field, old.type === "radio" ? { checked: true } : { value: old.value });
    }
    if (focused?.id) document.getElementById(focused.id)?.focus();
  }

  // `sent` is a part whose form has been used, and needs a new key.
  function show(reply, sent) {
    const page = new DOMParser().parseFromString(reply.text, "text/html");
    if (!page.body.dataset.seen) return location.assign(reply.url); // The minutes, or signing in.
    ({ seen, stage } = page.body.dataset);
    for (const part of document.querySelectorAll("[data-state]")) {
      const fresh = page.getElementById(part.id);
      const isInUse = part.closest("dialog[open]") && !("live" in part.dataset);
      if (part === sent || (!isInUse && fresh.dataset.state !== part.dataset.state)) replace(part, fresh);
    }
  }

  async function poll() {
    if (polling || posting) return;
    polling = true;
    const before = posts;
    const reply = await request(location.pathname, { headers: { "X-State-Seen": seen } });
    polling = false;
    if (reply && reply.status !== 204 && posts === before) show(reply);
    fetchShortlist();
  }

  // Apart from the page, so that no move waits for the ranking.
  async function fetchShortlist() {
    if (ranking || shortlistFor === stage) return;
    ranking = true;
    const wanted = stage;
    const reply = await request(shortlist.dataset.from);
    ranking = false;
    if (reply?.status !== 200 || reply.url !== new URL(shortlist.dataset.from, location).href) return;
    shortlist.innerHTML = reply.text;
    if (!shortlist.querySelector("[data-pending]")) shortlistFor = wanted;
  }

  document.addEventListener("submit", async (event) => {
    const form = event.target;
    event.preventDefault();
    if (posting) return;
    const body = new URLSearchParams(new FormData(form));
    body.set(event.submitter.name, event.submitter.value);
    [posting, posts] = [true, posts + 1];
    const reply = await request(form.getAttribute("action") ?? location.pathname, { method: "POST", body });
    posting = false;
    if (reply?.status === 400) {
      say(reply.text);
      if (form.elements.seen) form.closest("dialog")?.close();
      poll();
    } else if (reply) {
      form.reset();
      if (!("stays" in form.dataset)) form.closest("dialog")?.close();
      say(form.dataset.done ?? "");
      if (form.id === "stage") document.activeElement.blur(); // So that the keys work again.
      show(reply, form.closest("[data-state]"));
      fetchShortlist();
    }
    if (!reply || reply.status === 400) waitingKeys.length = 0; // They counted on a move that was not made.
    while (waitingKeys.length && !posting) replay(waitingKeys.shift());
  });

  document.addEventListener("click", ({ target, detail }) => {
    if (detail) lastKey = null; // A key that follows the mouse is no double press.
    document.getElementById(target.closest("[data-opens]")?.dataset.opens)?.showModal();
    if (target.closest("[data-closes]")) openDialog().close();
  });

  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.addEventListener("close", () => {
      seen = ""; // It was left as it stood while it was open.
      if (openDialog()) return; // A waiting key has opened the next one, which must keep the focus.
      document.body.append(notice);
      if (document.activeElement.matches("button, dialog *")) document.activeElement.blur(); // Enter must agree.
    });
  }

  // By the key's place where the layout has no Latin letters or digits.
  function keyOf({ key, code }) {
    return (/^[a-z0-9]+$/i.test(key) ? key : code.replace(/^(Key|Digit)/, "")).toLowerCase();
  }

  // Whether the key was one of the page's own.
  function useShortcut(event, target) {
    if (openDialog()) return false;
    if (event.key === "Escape") target.blur();
    const isTen = lastShortcut === "1" && keyOf(event) === "0"; // Not a 1 whose reason is “0”.
    lastShortcut = null;
    if (target.matches("input:not([type=radio])") && !isTen) return false;
    const control = [...document.querySelectorAll("[data-key]")].find((each) => each.dataset.key === keyOf(event));
    if (!control || !control.dataset.key) return false;
    if (event.repeat) return true;
    lastShortcut = control.dataset.key;
    control.click();
    if (control.type === "radio") control.form.elements.reason.focus();
    return true;
  }

  // A browser types nothing for a key that a script sends, so that is done here.
  function replay(event) {
    const [{ key }, field] = [event, document.activeElement];
    lastKey = key;
    if (useShortcut(event, field)) return;
    if (key === "Escape") return openDialog()?.close();
    if (!field.matches("input:not([type=radio]), textarea")) return;
    if (key === "Backspace") field.value = field.value.slice(0, -1);
    else if (key !== "Enter") field.value += key;
    else if (field.matches("textarea")) field.value += "\n";
    else field.form.querySelector("button:not([type=button])")?.click();
  }

  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (posting && /^(.|Enter|Escape|Backspace)$/u.test(key)) {
      event.preventDefault();
      const isDoublePress = key === lastKey && !waitingKeys.length;
      if (!event.repeat && !isDoublePress) waitingKeys.push(event);
      return;
    }
    lastKey = key;
    if (key === "Enter" && target.matches("a, button")) return;
    if (useShortcut(event, target)) event.preventDefault();
  });

  setInterval(poll, POLL);
  fetchShortlist();
})();
