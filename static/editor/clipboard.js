// Blocks of cells, as spreadsheets put them on the clipboard: tabs between cells, and quotes around line breaks.

const clipboard = {
  read(text) {
    const lines = [[]];
    const cells = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;
    for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(cells)) {
      lines.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
      if (!end) break;
      if (end === "\n") lines.push([]);
    }
    return lines;
  },

  // A spanning cell's text stands in its first line, as a merged cell's does.
  write(selection) {
    const quoted = (text) => (/["\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    const textAt = ({ x, y }, line) => (line && grid.cells[y][x].place.y < y ? "" : quoted(grid.textOf(grid.cells[y][x])));
    return selection.map((places, line) => places.map((place) => textAt(place, line)).join("\t")).join("\n");
  },

  // The edits that put a block into the sheet. Cells that are worked out, such as the RPN, are passed over.
  edits(block, { x: left, y: top }) {
    const cell = grid.nameOf({ x: left, y: top });
    const width = widthOf(block);
    if (left + width > grid.headings.length) throw unfit(words.tooWide, { cell, count: width, room: grid.headings.length - left });
    if (top + block.length > grid.lines.length) throw unfit(words.tooLong, { cell, count: block.length, room: grid.lines.length - top });
    const landing = new Map();
    block.forEach((line, down) => {
      let continues = down > 0;
      line.forEach((value, across) => {
        const place = { x: left + across, y: top + down };
        if (grid.spans(place.x)) {
          continues &&= !value;
          // A merged cell's lower lines are blank.
          if (continues || (down && !value && grid.column(place.x) === "name")) value = line[across] = block[down - 1][across] ?? "";
        }
        const target = grid.cells[place.y][place.x];
        if (grid.isEditable(target)) landing.set(target, [...(landing.get(target) ?? []), { place, value }]);
      });
    });
    return [...landing].flatMap(([target, values]) => this.editsOfCell(target, values));
  },

  editsOfCell(cell, values) {
    const edit = ({ place, value }) => ({ ...grid.addressOf(place), value, seen: saving.expected(cell) });
    const [first = values[0], ...others] = values.filter(({ value }) => value);
    const other = others.find(({ value }) => value !== first.value);
    if (!other) return [edit(first)];
    if (grid.spans(cell.place.x)) return values.map((each) => ({ ...edit(each), alone: true }));
    throw unfit(words.twoValues, { cell: grid.nameOf(other.place), one: first.value, two: other.value });
  },

  // The line that keeps a block in its columns when it is pasted as whole rows. None if it brings its own, or is too wide.
  headings(block, { x: left }) {
    const name = grid.headings[grid.placeOf({ column: "name" }).x].dataset.title.toLowerCase();
    const right = left + widthOf(block);
    if (right > grid.headings.length || block[0].some((text) => text.toLowerCase().includes(name))) return "";
    return `${grid.headings.slice(left, right).map(({ dataset }) => dataset.title).join("\t")}\n`;
  },

  pasteAsRows(text) {
    sessionStorage.setItem("pasted rows", text);
    location.assign(document.getElementById("paste-rows").href);
  },
};

const widthOf = (block) => block.reduce((most, line) => Math.max(most, line.length), 0);
const unfit = (message, facts) => new RangeError(message.replace(/\{(\w+)\}/g, (_, name) => facts[name]));

// On the page for whole rows: the block that did not fit.
if (document.getElementById("id_rows")) {
  document.getElementById("id_rows").value ||= sessionStorage.getItem("pasted rows") ?? "";
  sessionStorage.removeItem("pasted rows");
}
