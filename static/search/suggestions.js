// Suggests failure modes for the step that the worksheet's cursor is in. `grid` comes from editor/grid.js.

(() => {
  const box = document.getElementById("similar-steps");
  let isOpen = location.hash === "#similar"; // One was just added, and the next may follow.
  let shownFor = null;
  let timer;

  function currentStep() {
    const cell = grid.cellAt({ row: grid.row, column: "step" });
    return cell ? grid.textOf(cell) : "";
  }

  async function refresh() {
    const step = currentStep();
    if (step === shownFor) return;
    shownFor = step;
    box.replaceChildren();
    if (!step) return;
    const address = `${box.dataset.address}?${new URLSearchParams({ code: grid.row })}`;
    const response = await fetch(address, { redirect: "manual" }).catch(() => null);
    const html = response?.ok ? await response.text() : "";
    if (step !== shownFor) return;
    box.innerHTML = html;
    box.querySelector("details")?.toggleAttribute("open", isOpen);
  }

  function refreshSoon() {
    clearTimeout(timer);
    timer = setTimeout(() => (saving.isSending ? refreshSoon() : refresh()), 400);
  }

  box.addEventListener("toggle", ({ target }) => (isOpen = target.open), true);
  grid.frame.addEventListener("focusin", refreshSoon);
  grid.frame.addEventListener("redrawn", refreshSoon);
  refreshSoon();
})();
