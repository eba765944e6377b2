// The worksheet as a grid of places, with a cursor and a selection. A cell that spans lines stands in each of them.

const grid = {
  frame: document.getElementById("sheet-frame"),
  x: 0,
  y: 0,
  anchor: null, // The selection's other corner.

  read() {
    this.headings = [...this.frame.querySelectorAll("[data-column]")];
    this.lines = [...this.frame.querySelectorAll("tbody tr")];
    this.cells = this.lines.map(() => []);
    this.lines.forEach((line, y) => {
      let x = 0;
      for (const cell of line.cells) {
        while (this.cells[y][x]) x += 1;
        cell.place = { x, y };
        cell.stored = cell.firstElementChild.textContent;
        for (let down = 0; down < cell.rowSpan; down += 1) this.cells[y + down][x] = cell;
      }
    });
    this.frame.style.setProperty("--headings", `${(this.frame.querySelector("thead")?.offsetHeight ?? 0) + 4}px`);
  },

  get cell() {
    return this.cells[this.y]?.[this.x];
  },
  get row() {
    return this.lines[this.y]?.dataset.row;
  },
  column: (x = grid.x) => grid.headings[x]?.dataset.column,
  spans: (x = grid.x) => grid.headings[x]?.hasAttribute("data-spans"),
  isRating: (x = grid.x) => /^(rating|after):/.test(grid.column(x)),
  isEditable: (cell) => Boolean(grid.frame.dataset.save) && !cell.hasAttribute("aria-readonly"),
  textOf: (cell) => cell.firstElementChild.textContent,
  nameOf: ({ x, y }) => `${grid.lines[y].dataset.row}, ${grid.headings[x].dataset.title}`,

  // How the server names a place. It stays the same when the sheet is drawn again.
  addressOf({ x, y }) {
    const { row, action } = this.lines[y].dataset;
    return { row, column: this.column(x), action: (this.column(x).startsWith("action:") && Number(action)) || null };
  },

  placeOf({ row, column, action }) {
    const x = this.headings.findIndex((heading) => heading.dataset.column === column);
    const exact = this.lines.findIndex(({ dataset }) => action && Number(dataset.action) === action);
    return { x, y: exact >= 0 ? exact : this.lines.findIndex((line) => line.dataset.row === row) };
  },

  cellAt(address) {
    const { x, y } = this.placeOf(address);
    return this.cells[y]?.[x];
  },

  go(x, y, { extend = false, focus = true, scroll = true } = {}) {
    if (!this.lines.length) return;
    const before = this.frame.querySelector("td[tabindex]");
    this.anchor = extend ? (this.anchor ?? { x: this.x, y: this.y }) : null;
    this.x = Math.max(0, Math.min(x, this.headings.length - 1));
    this.y = Math.max(0, Math.min(y, this.lines.length - 1));
    this.cell.tabIndex = 0;
    if (focus) this.cell.focus({ preventScroll: true });
    if (before !== this.cell) before?.removeAttribute("tabindex");
    if (scroll) this.bringIntoView();
    this.showSelection();
  },

  // Up and down leave a spanning cell in one step.
  step(across, down, options) {
    const top = this.cell.place.y;
    const y = down === 1 ? top + this.cell.rowSpan : down === -1 ? top - 1 : this.y + down;
    this.go(this.x + across, Math.abs(down) === 1 && !this.lines[y] ? this.y : y, options);
  },

  // In reading order, past the cells that cannot be edited. False at either end of the sheet.
  next(direction) {
    const width = this.headings.length;
    const cells = this.cells.flat();
    let to = this.y * width + this.x + direction;
    while (this.frame.dataset.save && cells[to]?.hasAttribute("aria-readonly")) to += direction;
    if (!cells[to]) return false;
    this.go(to % width, Math.floor(to / width));
    return true;
  },

  // Clear of the two pinned columns, which lie on top.
  bringColumnIntoView() {
    const { frame } = this;
    const [view, cell] = [frame, this.cell].map((each) => each.getBoundingClientRect());
    const [name, result] = ["name", "rpn_after"].map((column) => this.placeOf({ column }).x);
    const left = view.left + (name >= 0 && this.x > name ? this.headings[name].offsetWidth : 0);
    const right = view.left + frame.clientWidth - (this.x < result ? this.headings[result].offsetWidth : 0);
    frame.scrollLeft += this.scrollNeeded(cell.left, cell.right, left, right);
  },

  scrollNeeded: (start, end, from, to) => Math.min(start - from - 1, Math.max(0, end - to)),

  // Also clear of the headings.
  bringIntoView() {
    this.bringColumnIntoView();
    const { frame } = this;
    const [view, line] = [frame, this.lines[this.y]].map((each) => each.getBoundingClientRect());
    const top = view.top + frame.querySelector("thead").offsetHeight;
    frame.scrollTop += this.scrollNeeded(line.top, line.bottom, top, view.top + frame.clientHeight);
    const now = this.lines[this.y].getBoundingClientRect();
    if (now.top < 0 || now.top > innerHeight - 30) scrollBy({ top: now.top - innerHeight / 2, behavior: "instant" });
  },

  // Line by line, the places that are selected.
  selection() {
    const corner = this.anchor ?? this;
    const between = (one, other) => Array.from({ length: Math.abs(one - other) + 1 }, (_, at) => Math.min(one, other) + at);
    const lines = between(corner.y, this.y).filter((y) => this.lines[y]);
    return lines.map((y) => between(corner.x, this.x).filter((x) => this.headings[x]).map((x) => ({ x, y })));
  },

  selectedRows() {
    return [...new Set(this.selection().map(([{ y }]) => this.lines[y].dataset.row))];
  },

  showSelection() {
    for (const cell of this.frame.querySelectorAll("[aria-selected], .in-selection")) {
      cell.removeAttribute("aria-selected");
      cell.classList.remove("in-selection");
    }
    const codes = this.placeOf({ column: "code" }).x;
    for (const { x, y } of this.selection().flat()) {
      if (this.anchor) this.cells[y][x].setAttribute("aria-selected", "true");
      this.cells[y][codes].classList.add("in-selection");
    }
  },

  // After the sheet was drawn again. Where the row or the column has gone, the cursor stays in place.
  goTo(address, options) {
    const { x, y } = this.placeOf(address);
    this.go(x < 0 ? this.x : x, y < 0 ? this.y : y, options);
  },
};
