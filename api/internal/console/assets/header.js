const sampleBytes = 1 << 20;
const sampleRows = 20;
const separators = ["\t", ";", "|", ",", " "];
const libsvmLine = /^[-+.\d]+ +(qid:\d+ +)?\d+:[-+.\de]+(\s|$)/im;

const numeric = (cell) => /^[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?$/i.test(cell);

// readColumns guesses a table's columns from its start, as {label, value} with the value that `target` takes. It returns
// none for anything else. The guess only fills a menu: the server reads the file, and its notes say how.
export async function readColumns(file) {
  const text = decode(new Uint8Array(await file.slice(0, sampleBytes).arrayBuffer()));
  if (/[\0-\x08]/.test(text) || libsvmLine.test(text)) return [];
  const score = (rows) => rows.flat().filter(numeric).length;
  const rows = separators.map((separator) => split(text, separator)).reduce((best, next) => (score(next) > score(best) ? next : best));
  const widths = rows.filter((row) => row.some(numeric)).map((row) => row.length);
  const width = widths[widths.length >> 1] ?? 0;
  if (width < 2) return [];
  const [first, ...below] = rows.filter((row) => row.length === width);
  const isHeader = first.some((cell, j) => cell && !numeric(cell) && below.some((row) => numeric(row[j])));
  const names = isHeader ? first : Array(width).fill("");
  const uses = new Map();
  for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  return names.map((name, j) =>
    name && uses.get(name) === 1 ? { label: name, value: name } : { label: `${name} (column ${j + 1})`.trim(), value: `${j + 1}` });
}

function decode(bytes) {
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true });
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

// split returns the first rows that are not empty, honouring double quotes.
function split(text, separator) {
  const cell = new RegExp(`(?: *"((?:[^"]|"")*)" *?|([^${separator}\\r\\n]*))([${separator}]|\\r\\n?|\\n|$)`, "y");
  const rows = [];
  let row = [];
  for (let match; rows.length < sampleRows && (match = cell.exec(text)); ) {
    const value = (match[1]?.replaceAll('""', '"') ?? match[2]).trim();
    if (value || separator !== " ") row.push(value);
    if (match[3] === separator) continue;
    if (row.some(Boolean)) rows.push(row);
    if (match[3] === "") break;
    row = [];
  }
  return rows;
}
