// What the keys, the mouse and the buttons do in the worksheet.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1], PageUp: [0, -10], PageDown: [0, 10] };
const SECONDS_A_LINK_WAITS = 3;
const dialog = document.getElementById("rating-dialog");

// One text box, laid over the cell. It is no part of the table, so drawing the sheet again leaves it alone.
const editor = {
  box: document.getElementById("cell-editor"),

  open(typed = null) {
    if (!grid.isEditable(grid.cell)) return grid.frame.dataset.save && saving.say(words.fixed);
    this.edit = { ...grid.addressOf(grid), seen: saving.expected(grid.cell) };
    this.isReplacing = typed !== null;
    this.box.value = typed ?? grid.textOf(grid.cell);
    this.box.ariaLabel = grid.nameOf(grid);
    this.box.hidden = false;
    grid.bringColumnIntoView();
    this.fit();
    this.box.focus({ preventScroll: true });
  },

  fit() {
    const cell = !this.box.hidden && grid.cellAt(this.edit);
    if (!cell) return;
    const { frame } = grid;
    const [view, place, headings] = [frame, cell, frame.querySelector("thead")].map((each) => each.getBoundingClientRect());
    const { style } = this.box;
    style.left = `${place.left - view.left + frame.scrollLeft - 1}px`;
    style.top = `${Math.max(place.top, headings.bottom) - view.top + frame.scrollTop - 1}px`;
    style.width = `${Math.max(place.width, 56)}px`;
    style.height = 0;
    style.height = `${Math.max(this.box.scrollHeight + 4, Math.min(place.height, 120))}px`;
  },

  close({ save }) {
    if (this.box.hidden) return;
    const { edit, box } = this;
    const hadFocus = document.activeElement === box;
    box.hidden = true;
    const agrees = this.isReplacing && /^(rating|after):/.test(edit.column); // Also typing the panel's own rating.
    const corrects = grid.cellAt(edit)?.matches(".refused");
    if (save && (box.value !== edit.seen || agrees || corrects)) saving.send({ do: "set", edits: [{ ...edit, value: box.value }] });
    if (hadFocus) grid.cell?.focus({ preventScroll: true });
  },
};

editor.box.addEventListener("input", () => editor.fit());
editor.box.addEventListener("blur", () => document.hasFocus() && editor.close({ save: true }));
editor.box.addEventListener("keydown", (event) => {
  const { key, altKey, shiftKey, ctrlKey, metaKey } = event;
  if (event.isComposing) return;
  if (key === "Enter" && (altKey || shiftKey)) {
    editor.box.setRangeText("\n", editor.box.selectionStart, editor.box.selectionEnd, "end");
    editor.fit();
  } else if (key === "F2") {
    editor.isReplacing = false;
  } else if (["Enter", "Tab", "Escape"].includes(key) || (editor.isReplacing && key in ARROWS && !shiftKey)) {
    editor.close({ save: key !== "Escape" });
    if (key === "Tab") grid.next(shiftKey ? -1 : 1);
    else if (key === "Enter" && (ctrlKey || metaKey)) addAnother();
    else if (key !== "Escape") grid.step(...(ARROWS[key] ?? ARROWS.ArrowDown));
  } else return;
  event.preventDefault();
});

async function openRating() {
  const edit = { ...grid.addressOf(grid), seen: saving.expected(grid.cell) };
  const address = `${grid.frame.dataset.rating}?${new URLSearchParams({ code: edit.row, column: edit.column })}`;
  const { sent } = saving;
  if (saving.isSending) await new Promise((resolve) => grid.frame.addEventListener("settled", resolve, { once: true }));
  const response = await fetch(address, { redirect: "manual" }).catch(() => null);
  if (!response?.ok) return saving.say(words.notOpened);
  const content = await response.text();
  if (saving.sent !== sent || !editor.box.hidden) return; // They did not wait for it, and typed instead.
  dialog.innerHTML = content;
  typedRating = "";
  dialog.onsubmit = ({ target: form, submitter: { value: choice, dataset } }) => {
    const { column } = edit;
    const agreed = choice === "agree" && { value: form.elements.label.value, reason: form.elements.reason.value };
    if (agreed || choice === "withdraw") saving.send({ do: "set", edits: [{ ...edit, value: "", ...agreed }] });
    if (choice === "share") saving.send({ do: choice, column, rows: [dataset.row, edit.row] });
    if (choice === "unshare") saving.send({ do: choice, column, rows: [dataset.row] });
  };
  dialog.showModal();
}

// Typing chooses a term here too, as it does in the cell. What fits no term clears the choice, so Enter agrees nothing.
let typedRating = "";
let forgetTyped;
dialog.addEventListener("keydown", (event) => {
  const terms = [...dialog.querySelectorAll("[name=label]:enabled")];
  if (!terms.length || event.target.matches("textarea") || !isTyping(event) || (event.key === " " && !typedRating)) return;
  event.preventDefault();
  typedRating += event.key.toLowerCase();
  clearTimeout(forgetTyped);
  forgetTyped = setTimeout(() => (typedRating = ""), 1000);
  const fitting = terms.filter(({ value }) => value.toLowerCase().startsWith(typedRating));
  const chosen = fitting.find(({ value }) => value.length === typedRating.length) ?? (fitting.length === 1 ? fitting[0] : null);
  for (const term of terms) term.checked = term === chosen;
  chosen?.focus();
});
dialog.addEventListener("close", () => document.activeElement === document.body && grid.cell?.focus());

const openCell = () => (grid.isRating() ? openRating() : editor.open());

function rowsFor(command) {
  if (command === "split") return grid.lines.slice(grid.y, grid.cell.place.y + grid.cell.rowSpan).map(({ dataset }) => dataset.row);
  return ["remove", "restore", "accept_panel", "accept_imported"].includes(command) ? grid.selectedRows() : [grid.row];
}

function run(name, { column = grid.spans() ? grid.column() : "cause", all = false, again = false } = {}) {
  const rows = all || !grid.cell ? [] : rowsFor(name);
  if (grid.frame.dataset.save && (rows.length || all || ["add", "undo"].includes(name))) saving.send({ do: name, rows, column, again });
}

// Tab leads from the last rating into an empty action. From there, the next thing to add is a row.
function addAnother() {
  const action = grid.column().startsWith("action:") && grid.cellAt({ ...grid.addressOf(grid), column: "action:description" });
  run(action && grid.textOf(action) ? "add_action" : "add");
}

function fillSelection(value) {
  const cells = new Set(grid.selection().flat().map(({ x, y }) => grid.cells[y][x]));
  const edit = (cell) => ({ ...grid.addressOf(cell.place), value, seen: saving.expected(cell) });
  const edits = [...cells].filter(grid.isEditable).map(edit);
  if (edits.length) saving.send({ do: "set", edits });
  else if (grid.frame.dataset.save) saving.say(words.fixed);
}

const KEYS = {
  Enter: openCell,
  F2: openCell,
  Delete: () => fillSelection(""),
  Backspace: () => editor.open(""),
  Escape: () => grid.go(grid.x, grid.y),
  Home: () => grid.go(0, grid.y),
  End: () => grid.go(Infinity, grid.y),
  "Ctrl+Home": () => grid.go(0, 0),
  "Ctrl+End": () => grid.go(Infinity, Infinity),
  "Ctrl+Enter": addAnother,
  "Ctrl+Delete": () => run("remove"),
  "Ctrl+a": () => [grid.go(Infinity, Infinity, { scroll: false }), grid.go(0, 0, { extend: true })],
  "Ctrl+d": () => run("duplicate"),
  "Ctrl+z": ({ shiftKey }) => run("undo", { again: shiftKey }),
  "Ctrl+y": () => run("undo", { again: true }),
  "Alt+ArrowUp": () => run("up"),
  "Alt+ArrowDown": () => run("down"),
};

// With a keyboard that has no Latin letters, a shortcut goes by the key's place.
function keyName({ key, code, ctrlKey, metaKey, altKey }) {
  const letter = /^[a-z]$/i.test(key) ? key : code.match(/^Key(.)$/)?.[1];
  return `${ctrlKey || metaKey ? "Ctrl+" : ""}${altKey ? "Alt+" : ""}${letter?.toLowerCase() ?? key}`;
}

const isTyping = (event) =>
  ["Process", "Dead"].includes(event.key) || ([...event.key].length === 1 && !event.metaKey && (!event.ctrlKey || event.altKey));

let leaving = false; // After Escape, Tab leaves the worksheet.
let early = []; // Keys and clicks from while a new row was on its way. The first keys belong to that row.

grid.frame.addEventListener("keydown", (event) => {
  if (!event.target.matches("td")) return;
  const name = keyName(event);
  const leaves = name === "Tab" && leaving;
  if (event.key !== "Shift") leaving = name === "Escape";
  if (leaves) return;
  if (saving.isMoving) early.push(event);
  else if (name in KEYS) KEYS[name](event);
  else if (name in ARROWS) grid.step(...ARROWS[name], { extend: event.shiftKey });
  else if (event.key in ARROWS && name.startsWith("Ctrl+")) grid.step(...ARROWS[event.key].map((by) => 1e6 * by), { extend: event.shiftKey });
  else if (isTyping(event)) return editor.open(""); // The key itself then lands in the box.
  else if (name !== "Tab" || !grid.next(event.shiftKey ? -1 : 1)) return;
  event.preventDefault();
});

// An empty worksheet has no cell yet that could take the keys.
const awaitsFirstRow = () => saving.isMoving && !grid.cell;
document.addEventListener("keydown", (event) => {
  if (!awaitsFirstRow() || event.target.matches("input, select")) return;
  early.push(event);
  event.preventDefault();
});

grid.frame.addEventListener("settled", () => {
  for (const event of early.splice(0)) (event.column ? clickInTurn : pressAgain)(event);
});

function pressAgain(event) {
  const again = new KeyboardEvent("keydown", event);
  if (!document.activeElement.dispatchEvent(again) || editor.box.hidden) return;
  if (again.key === "Backspace") editor.box.value = editor.box.value.slice(0, -1);
  else if ([...again.key].length === 1 && isTyping(again)) editor.box.value += again.key;
}

function clickInTurn(address) {
  if (saving.isMoving) return early.push(address);
  editor.close({ save: true });
  grid.goTo(address);
}

grid.frame.addEventListener("redrawn", () => editor.fit());

function placeUnder({ target, clientY }) {
  const cell = target.closest("#sheet td");
  if (!cell) return null;
  const spanned = grid.lines.slice(cell.place.y, cell.place.y + cell.rowSpan);
  return [cell.place.x, cell.place.y + Math.max(0, spanned.findLastIndex((line) => line.getBoundingClientRect().top <= clientY))];
}

// A click selects a cell, and a second one opens it. A cell that the keys reached has not been clicked yet.
let lastClicked = null;
let isSecondClick = false;
grid.frame.addEventListener("keydown", () => (lastClicked = null));
grid.frame.addEventListener("mousedown", (event) => {
  const place = placeUnder(event);
  if (!place || event.button) return;
  event.preventDefault();
  isSecondClick = !saving.isMoving && document.activeElement === grid.cell && `${place}` === lastClicked && !event.shiftKey;
  lastClicked = `${place}`;
  if (saving.isMoving) clickInTurn(grid.addressOf({ x: place[0], y: place[1] }));
  editor.close({ save: true });
  grid.go(...place, { extend: event.shiftKey, scroll: false });
});
grid.frame.addEventListener("mouseover", (event) => {
  const place = event.buttons === 1 && document.activeElement === grid.cell && placeUnder(event);
  if (place && grid.cells[place[1]][place[0]] !== grid.cell) grid.go(...place, { extend: true });
});
grid.frame.addEventListener("click", (event) => {
  if (grid.anchor || !placeUnder(event)) return;
  grid.bringColumnIntoView(); // Not while the button is down, or the moving sheet would select a block.
  if (isSecondClick) openCell();
});

document.addEventListener("click", ({ target }) => {
  if (!target.dataset.do || awaitsFirstRow()) return;
  target.closest(".menu")?.removeAttribute("open");
  grid.cell?.focus({ preventScroll: true });
  run(target.dataset.do, { column: target.dataset.column, all: "all" in target.dataset });
});

for (const type of ["copy", "cut"]) {
  document.addEventListener(type, (event) => {
    if (document.activeElement !== grid.cell) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", clipboard.write(grid.selection()));
    if (type === "cut") fillSelection("");
  });
}

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!text || !grid.frame.dataset.save || event.target.closest?.("input, textarea")) return;
  if (!grid.cell) return clipboard.pasteAsRows(text);
  if (document.activeElement !== grid.cell) return;
  event.preventDefault();
  const block = clipboard.read(text);
  if (block.flat().length === 1) return fillSelection(block[0][0]);
  const [[corner]] = grid.selection();
  const pasted = { block: text, headings: clipboard.headings(block, corner) };
  try {
    saving.send({ do: "set", edits: clipboard.edits(block, corner), ...pasted });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    saving.refuse(pasted, { problem: error.message });
  }
});

// A link that is clicked straight after typing waits for the save, so the browser need not ask about leaving.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]:not([target])");
  if (!link || !saving.waiting.length || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const settled = new Promise((resolve) => grid.frame.addEventListener("settled", resolve, { once: true }));
  const impatient = new Promise((resolve) => setTimeout(resolve, SECONDS_A_LINK_WAITS * 1000));
  Promise.race([settled, impatient]).then(() => location.assign(link.href));
});

addEventListener("beforeunload", (event) => {
  const isUnsaved = saving.waiting.length || [...saving.refused].some((command) => command.edits);
  if (isUnsaved || (!editor.box.hidden && editor.box.value !== editor.edit.seen)) event.preventDefault();
});

grid.frame.style.setProperty("--above", `${grid.frame.offsetTop}px`);
grid.read();
grid.goTo({ row: sheet().dataset.row, column: "name" }, { focus: Boolean(sheet().dataset.row), scroll: Boolean(sheet().dataset.row) });
