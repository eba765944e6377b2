// Commands go to the server one at a time, in order, while typing goes on. What was typed shows at once, and stays
// on the screen until it is saved or dismissed. When nothing is waiting, the sheet is fetched again.

const words = document.getElementById("sheet-words").dataset;
const SECONDS_BETWEEN_LOOKS = 5;

const saving = {
  waiting: [],
  refused: new Set(),
  undos: [],
  redos: [],
  sent: 0,
  isSending: false,
  destination: null, // Where a command asked the cursor to go.
  isMoving: false, // Until the cursor is there.
  origin: null, // Where the cursor was when that command was given.

  // Someone who has moved on keeps their place, or their next keys would replace a cell in another row.
  get goal() {
    return this.isMoving || this.origin === `${[grid.x, grid.y]}` ? this.destination : null;
  },

  say(text) {
    document.getElementById("sheet-status").textContent = text;
  },

  send(command) {
    const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
    for (const old of this.refused) if (replaces(command, old)) this.dismiss(old);
    this.waiting.push({ ...command, key });
    this.sent += 1;
    if (command.do !== "set") this.origin = `${[grid.x, grid.y]}`;
    this.isMoving ||= ["add", "add_action", "duplicate", "split"].includes(command.do);
    this.showTyped();
    if (!this.isSending) this.sendAll();
  },

  // What the server will hold once all that is waiting has been saved.
  expected(cell) {
    const edits = this.waiting.flatMap((command) => command.edits ?? []);
    return edits.findLast((edit) => grid.cellAt(edit) === cell)?.value ?? cell.stored;
  },

  // A correction that was typed before the refusal came must not look like a conflict with someone else.
  stopExpecting(command) {
    const later = [...this.waiting.slice(1).flatMap((each) => each.edits ?? []), ...(editor.box.hidden ? [] : [editor.edit])];
    for (const edit of command.edits ?? []) {
      const next = later.find((each) => grid.cellAt(edit) && grid.cellAt(each) === grid.cellAt(edit));
      if (next) next.seen = edit.seen;
    }
  },

  async sendAll() {
    this.isSending = true;
    let note = "";
    do {
      while (this.waiting.length) {
        this.say(words.saving);
        note = (await this.sendFirst()) ?? "";
        this.waiting.shift();
      }
      await this.refresh();
    } while (this.waiting.length);
    this.isSending = this.isMoving = false;
    this.say(this.refused.size ? words.refused : `${words.saved}. ${note}`.replace(/\. $/, ""));
    grid.frame.dispatchEvent(new Event("settled"));
  },

  async sendFirst() {
    const [command] = this.waiting;
    if (command.do === "undo") {
      command.token = (command.again ? this.redos : this.undos).pop();
      if (!command.token) return words.nothingToUndo;
    }
    const reply = await this.post(command);
    for (const old of this.refused) if (old.edits && replaces(command, old)) this.dismiss(old);
    if (reply.problem) {
      this.stopExpecting(command);
      return this.refuse(command, reply);
    }
    if (reply.undo) (command.do === "undo" && !command.again ? this.redos : this.undos).push(reply.undo);
    if (reply.undo && command.do !== "undo") this.redos = [];
    for (const edit of command.edits ?? []) if (grid.cellAt(edit)) grid.cellAt(edit).stored = edit.value;
    if (reply.row) this.destination = { row: reply.row, column: reply.column ?? grid.column(), action: reply.action };
    return reply.note;
  },

  // Tries until the server answers. The command's key keeps a second try from taking effect twice.
  async post(command) {
    for (let pause = 500; ; pause = Math.min(2 * pause, 8000)) {
      const headers = { "Content-Type": "application/json", "X-CSRFToken": tokenIn(document).value };
      const request = { method: "POST", headers, body: JSON.stringify(command), redirect: "manual" };
      try {
        const response = await fetch(grid.frame.dataset.save, { ...request, signal: AbortSignal.timeout(60_000) });
        if (response.headers.get("Content-Type") === "application/json") return await response.json();
        const isSignedOut = response.type === "opaqueredirect";
        const mayPass = isSignedOut || response.status > 500 || (response.status === 403 && (await this.renewToken()));
        if (!mayPass) return { problem: words.failed };
        this.say(isSignedOut ? words.signedOut : words.offline);
      } catch {
        this.say(words.offline);
      }
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  },

  // Signing in again changes it. False where the person may no longer edit.
  async renewToken() {
    const page = await this.fetchPage();
    if (page) tokenIn(document).value = tokenIn(page).value;
    return !page || "save" in page.getElementById("sheet-frame").dataset;
  },

  async fetchPage(headers = {}) {
    const query = new URLSearchParams(location.search);
    query.set("page", sheet().dataset.number); // In case the cursor's row has gone.
    if (this.goal ?? grid.row) query.set("row", this.goal?.row ?? grid.row);
    const response = await fetch(`${grid.frame.dataset.page}?${query}`, { headers, redirect: "manual" });
    return response.status === 200 ? new DOMParser().parseFromString(await response.text(), "text/html") : null;
  },

  async refresh(headers) {
    const sent = this.sent;
    const page = await this.fetchPage(headers).catch(() => null);
    if (!page || sent !== this.sent) return;
    const here = grid.cell && grid.addressOf(grid);
    const [{ anchor }, hadFocus] = [grid, sheet().contains(document.activeElement)];
    for (const selector of ["#sheet", "#sheet-hints", "#sheet-foot", "#sheet-filters", ".study-head"]) {
      const part = document.querySelector(selector);
      if (part === sheet() || !part.contains(document.activeElement)) part.replaceWith(page.querySelector(selector));
    }
    grid.read();
    const moves = Boolean(this.goal) && document.getElementById("cell-editor").hidden;
    grid.anchor = anchor;
    grid.goTo((moves ? this.destination : here) ?? {}, { extend: anchor && !moves, focus: hadFocus || moves, scroll: moves });
    this.destination = null;
    this.showTyped();
    grid.frame.dispatchEvent(new Event("redrawn"));
  },

  showTyped() {
    for (const cell of grid.frame.querySelectorAll(".refused")) {
      cell.classList.remove("refused");
      cell.firstElementChild.textContent = cell.stored;
    }
    for (const command of [...this.refused, ...this.waiting]) {
      for (const edit of command.edits ?? []) {
        const cell = grid.cellAt(edit);
        cell?.classList.toggle("refused", this.refused.has(command));
        if (cell) cell.firstElementChild.textContent = edit.value;
      }
    }
  },

  // `command.block` is the text of a pasted block, and `command.headings` names its columns.
  refuse(command, { problem, theirs, edit = 0 }) {
    const box = document.getElementById("problem").content.firstElementChild.cloneNode(true);
    const isConflict = theirs !== undefined;
    const mine = command.edits?.[edit];
    const yours = (!isConflict && command.block) || [mine?.value, mine?.reason].filter(Boolean).join("\n");
    const shown = { conflict: isConflict, refusal: !isConflict, typed: isConflict || yours, block: !isConflict && command.block };
    for (const part of box.querySelectorAll("[data-for]")) if (!shown[part.dataset.for]) part.remove();
    for (const part of box.querySelectorAll("[data-part]")) part.textContent = { message: problem, theirs, yours }[part.dataset.part];
    box.addEventListener("click", ({ target }) => {
      if (!target.dataset.choice) return;
      this.dismiss(command);
      if (target.dataset.choice === "rows") return clipboard.pasteAsRows(command.headings + command.block);
      if (target.dataset.choice === "mine") this.send({ ...command, edits: command.edits.with(edit, { ...mine, seen: theirs }) });
      grid.cell?.focus();
    });
    for (const old of this.refused) if (!old.edits && !old.block) this.dismiss(old);
    document.getElementById("sheet-problems").append(box);
    Object.defineProperty(command, "box", { value: box });
    this.refused.add(command);
    this.showTyped();
  },

  dismiss(command) {
    command.box.remove();
    this.refused.delete(command);
    this.showTyped();
    if (!this.refused.size) this.say("");
  },
};

const sheet = () => document.getElementById("sheet");
const tokenIn = (page) => page.querySelector("#sheet [name=csrfmiddlewaretoken]");

// A refusal goes away when its cells are typed again. One that holds nothing typed goes with the next command.
function replaces(command, refused) {
  const isTypedAgain = (old) => command.edits?.some((edit) => grid.cellAt(old) && grid.cellAt(edit) === grid.cellAt(old));
  return refused.edits ? refused.edits.every(isTypedAgain) : !refused.block;
}

setInterval(() => {
  if (!document.hidden && !saving.isSending) saving.refresh({ "X-State-Seen": sheet().dataset.state });
}, SECONDS_BETWEEN_LOOKS * 1000);
