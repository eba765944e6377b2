// Number keys answer one rating after another; on a phone, a tap brings the next rating into view.
// A double tap counts once.

(() => {
  const DOUBLE_TAP = { milliseconds: 400, pixels: 30 };
  const groups = () => [...document.querySelectorAll("[data-rating]")];
  const isOpen = (group) => !group.querySelector(":checked");
  const groupAfter = (group) => groups()[groups().indexOf(group) + 1];

  document.documentElement.classList.add("scripted");

  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.repeat || event.target.matches("textarea")) return;
    const next = document.querySelector(".moves .primary");
    if (event.key === "Enter" && next && !event.target.matches("a, button")) {
      event.preventDefault();
      return next.click();
    }
    // By the key's place, so that Persian and French keyboards work too.
    const digit = event.code.match(/^(?:Digit|Numpad)(\d)$/)?.[1];
    const group = event.target.closest("[data-rating]") ?? groups().find(isOpen) ?? groups()[0];
    const radio = digit && !/^(Arrow|Page|Home|End)/.test(event.key) && group?.querySelector(`[data-key="${digit}"]`);
    if (!radio) return;
    event.preventDefault();
    radio.click();
    const following = groupAfter(group);
    (following?.querySelector(":checked") ?? following?.querySelector("input") ?? radio).focus();
  });

  // On an iPhone a click's `detail` never passes 1, so touches are compared too.
  let lastDown = null;
  let touchedTwice = false;
  document.addEventListener("pointerdown", (down) => {
    touchedTwice =
      down.pointerType === "touch" &&
      lastDown !== null &&
      down.timeStamp - lastDown.timeStamp < DOUBLE_TAP.milliseconds &&
      Math.hypot(down.clientX - lastDown.clientX, down.clientY - lastDown.clientY) < DOUBLE_TAP.pixels;
    lastDown = down;
  });
  const isSecondTap = (click) => click.detail > 1 || (click.detail === 1 && touchedTwice);

  // The second tap would land on the next step's button, and skip that step.
  document.addEventListener("click", (event) => {
    if (isSecondTap(event) && event.target.closest(".moves")) event.preventDefault();
  });

  // The page slides under the finger, so the second tap would choose another option.
  let lastTapped = null;
  document.addEventListener("click", (event) => {
    const option = event.target.closest("[data-rating] .option");
    if (isSecondTap(event) && option && option !== lastTapped) event.preventDefault();
    else lastTapped = option;
  });

  // A slide that began under a finger that is already down would make its tap miss.
  let slide = null;
  document.addEventListener("pointerdown", () => clearTimeout(slide));

  // Arrow keys also fire clicks on radios, but those have no `detail`.
  document.addEventListener("click", (event) => {
    const group = event.detail && !event.defaultPrevented && event.target.closest(".option")?.closest("[data-rating]");
    const following = group && groupAfter(group);
    if (!following || !isOpen(following) || following.offsetTop === group.offsetTop) return;
    clearTimeout(slide); // A tap on a label clicks its radio too.
    slide = setTimeout(() => following.scrollIntoView(), 150);
  });
})();
