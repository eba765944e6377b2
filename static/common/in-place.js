// When htmx replaces the page in place, keep what a person would expect to stay: focus, typing, open folds.

(() => {
  const LONGEST_LEAVING = 5000; // Milliseconds from a click until the next page arrives.
  const page = () => document.getElementById("page");
  const all = (selector) => [...page().querySelectorAll(selector)];
  const nameOf = (element) => `${element.tagName} ${element.id} ${element.textContent.trim().slice(0, 200)}`;
  const servedValue = (field) =>
    field.options ? (field.querySelector("[selected]") ?? field.options[0])?.value : field.defaultValue;
  let before = null;
  let pressed = false;

  function remember(trigger) {
    const focused = page().contains(document.activeElement) ? document.activeElement : null;
    const typed = all("textarea[id], input[id], select[id]").filter((field) => field.value !== servedValue(field));
    return {
      news: trigger.dataset.live,
      opensForm: trigger.matches("a") || trigger.matches("form:has(textarea)"),
      focused: focused && nameOf(focused),
      typed: typed.filter((field) => !["file", "radio", "checkbox"].includes(field.type) && !field.form?.contains(trigger)),
      unfolded: all("details[open]").map(foldName),
    };
  }

  function foldName(fold) {
    return `${fold.closest("section")?.querySelector("h2")?.textContent} ${fold.querySelector("summary").textContent}`;
  }

  function restore({ news, opensForm, focused, typed, unfolded }) {
    for (const { id, value } of typed) if (document.getElementById(id)) document.getElementById(id).value = value;
    for (const fold of all("details")) if (unfolded.includes(foldName(fold))) fold.open = true;
    const target =
      (opensForm ? firstField() : null) ??
      all("a, button, summary, [tabindex]").find((element) => nameOf(element) === focused);
    target?.focus({ preventScroll: Boolean(news) });
    document.getElementById("announcement").textContent = page().querySelector(".alert[role]:not([hidden])")?.textContent ?? news ?? "";
  }

  const firstField = () => document.querySelector("[data-focus] :is(textarea, input:not([type=hidden]))");

  for (const type of ["pointerdown", "pointerup", "pointercancel", "contextmenu"]) {
    document.addEventListener(type, () => (pressed = type === "pointerdown"));
  }

  const isBusy = () =>
    pressed ||
    document.activeElement.matches("input:not([readonly]), textarea, select") ||
    document.querySelector(".menu[open]");

  // Charts stay until those that replace them have been worked out.
  function wouldLoseCharts(html) {
    const fresh = document.createElement("template");
    fresh.innerHTML = html;
    return all(".chart").length && fresh.content.querySelector(".job") && !fresh.content.querySelector(".chart");
  }

  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    const isLive = detail.requestConfig.elt.matches("[data-live]");
    const mustWait = isLive && wouldLoseCharts(detail.serverResponse);
    if (mustWait) document.getElementById("outdated").hidden = false;
    if (mustWait || (isLive && isBusy())) detail.shouldSwap = false;
    // A second swap can come before the first has settled, and would find the focus and the typing gone.
    if (detail.shouldSwap && detail.target === page()) before ??= remember(detail.requestConfig.elt);
  });
  document.addEventListener("htmx:afterSettle", () => {
    if (before) restore(before);
    before = null;
  });

  // A live page waits while it is out of sight, or while someone is typing in it or has a menu open.
  document.addEventListener("htmx:beforeRequest", (event) => {
    if (event.target.matches("[data-live]") && (document.hidden || isBusy())) event.preventDefault();
  });

  // A download announces this too, and then the page stays.
  let leftAt = -Infinity;
  addEventListener("beforeunload", () => (leftAt = performance.now()));
  const isLeaving = () => pressed || performance.now() - leftAt < LONGEST_LEAVING;

  // A job that has ended asks for a reload. That would cancel a click, so it waits. A live page reloads in place.
  document.addEventListener("htmx:beforeOnLoad", (event) => {
    if (!event.target.matches(".job") || !event.detail.xhr.getResponseHeader("HX-Refresh")) return;
    if (isLeaving()) return event.preventDefault();
    const live = document.querySelector("[data-live]");
    if (!live) return;
    event.preventDefault();
    htmx.ajax("GET", live.getAttribute("hx-get"), { source: live, headers: { "X-State-Seen": "" } });
  });

  document.addEventListener("htmx:afterRequest", ({ detail }) => {
    const someoneIsWaiting = detail.requestConfig.triggeringEvent?.type?.match(/click|submit/);
    if (someoneIsWaiting) document.getElementById("request-failed").hidden = Boolean(detail.successful);
  });

  firstField()?.focus();
})();
