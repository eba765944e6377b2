// A step's questions: side by side on a desktop, with number keys; one at a time on a phone, where a tap moves on.

const Questions = (() => {
  const MOVE_AFTER = 150; // Milliseconds: long enough to see which term was tapped.
  const DOUBLE_TAP = 500;
  const TYPING_TEN = 700;
  const narrow = matchMedia("(max-width: 59.99rem)"); // As in the style sheet.
  const all = () => [...document.querySelectorAll(".question")];
  const current = () => document.querySelector(".question.current");
  const isOpen = (question) => !question.querySelector(":checked");
  const nextButton = () => document.querySelector("[data-move=next]");

  function show(question, { focus = true } = {}) {
    for (const each of all()) each.classList.toggle("current", each === question);
    openPanel(null);
    // Text too long for the screen scrolls in its own box, which a keyboard must be able to reach.
    for (const box of document.querySelectorAll(".facts")) if (box.scrollHeight > box.clientHeight) box.tabIndex = 0;
    if (!focus || !question) return;
    if (narrow.matches) scrollTo(0, 0);
    question.querySelector("h2").focus({ preventScroll: narrow.matches });
  }

  function openPanel(id) {
    for (const opener of document.querySelectorAll(".opener")) {
      const panel = document.getElementById(opener.getAttribute("aria-controls"));
      opener.setAttribute("aria-expanded", panel.classList.toggle("open", panel.id === id));
      if (panel.id === id) panel.querySelector("button, textarea").focus();
    }
  }

  const beside = (question, move) => all()[all().indexOf(question) + (move === "next" ? 1 : -1)];

  function moveOn(question) {
    const following = beside(question, "next");
    if (following) show(following);
    else if (narrow.matches && question.isConnected) nextButton().click();
  }

  // The second tap of a double tap would land on the next screen. A finger's is caught by an unseen shield,
  // because an iPhone does not count clicks.
  let lastDown = null;
  document.addEventListener("pointerdown", (down) => (lastDown = down));
  function guardAgainstSecondTap(click) {
    if (click.detail > 1) return click.preventDefault();
    if (!click.detail || lastDown?.pointerType !== "touch") return;
    const shield = Object.assign(document.createElement("div"), { className: "shield" });
    Object.assign(shield.style, { left: `${lastDown.clientX}px`, top: `${lastDown.clientY}px` });
    document.body.append(shield);
    setTimeout(() => shield.remove(), DOUBLE_TAP);
  }

  // Arrow keys click the radios that they pass, which must not move on.
  let keyIsDown = false;
  for (const type of ["keyup", "pointerdown"]) addEventListener(type, () => (keyIsDown = false), true);

  function answered(question) {
    if (!narrow.matches || keyIsDown) return;
    question.closest("form").classList.add("leaving"); // Takes no more taps.
    setTimeout(() => {
      question.closest("form").classList.remove("leaving");
      if (question === current()) moveOn(question);
    }, MOVE_AFTER);
  }

  document.addEventListener("click", (event) => {
    const { target } = event;
    const question = target.closest(".question");
    const move = target.closest("[data-move]")?.dataset.move;
    if (move || target.closest("[data-area]") || (narrow.matches && question && target.closest(".option"))) {
      guardAgainstSecondTap(event);
    }
    if (event.defaultPrevented) return;
    if (question && target.type === "radio") return answered(question);
    if (move && narrow.matches && current() && beside(current(), move) && !target.closest(".declined")) {
      event.preventDefault();
      return show(beside(current(), move));
    }
    const opener = target.closest(".opener");
    if (opener) openPanel(opener.getAttribute("aria-expanded") === "true" ? null : opener.getAttribute("aria-controls"));
    else if (event.detail && !target.closest(".panel")) openPanel(null);
  });

  // A quick 1 and 0 is a 10, and not a 1 followed by a 10 for the next question.
  let lastDigit = null;
  function questionFor(event, digit) {
    const isTen = digit === "0" && lastDigit?.digit === "1" && event.timeStamp - lastDigit.at < TYPING_TEN;
    if (isTen && lastDigit.question.isConnected) return lastDigit.question;
    return narrow.matches ? current() : (event.target.closest(".question") ?? all().find(isOpen) ?? all()[0]);
  }

  document.addEventListener("keydown", (event) => {
    keyIsDown = true;
    if (event.key === "Escape") document.querySelector(".opener[aria-expanded=true]")?.click();
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("textarea")) return;
    if (event.key === "Enter" && nextButton() && !event.target.matches("a, button, summary")) {
      event.preventDefault();
      return event.repeat || nextButton().click();
    }
    // By the key's place, so that Persian and French keyboards work too.
    const digit = !/^(Arrow|Page|Home|End)/.test(event.key) && event.code.match(/^(?:Digit|Numpad)(\d)$/)?.[1];
    const question = questionFor(event, digit);
    const radio = digit && !event.repeat && question?.querySelector(`[data-key="${digit}"]`);
    if (!radio) return;
    event.preventDefault();
    lastDigit = { digit, question, at: event.timeStamp };
    radio.click();
    radio.focus();
    moveOn(question);
  });

  document.documentElement.classList.add("scripted");
  show(all().find(isOpen) ?? all()[0], { focus: false });

  // After a step is put on the page: show the question that has this field, or else the first or the last.
  return {
    currentName: () => current()?.querySelector("input").name,
    start({ name, fromTheEnd } = {}) {
      const named = all().find((each) => each.querySelector("input").name === name);
      show(named ?? (fromTheEnd ? all().pop() : all()[0]), { focus: false });
    },
  };
})();
