// A zip archive without compression, which every system can open.

const LOCAL_HEADER = 0x04034b50;
const DIRECTORY_HEADER = 0x02014b50;
const DIRECTORY_END = 0x06054b50;
const VERSION = 20;
const NAME_IS_UTF8 = 1 << 11;
const STORED = 0;

/** @param {{path: string, bytes: Uint8Array, modified: Date}[]} files */
export function zip(files) {
  /** @type {Blob[]} */
  const entries = [];
  /** @type {Blob[]} */
  const headers = [];
  let offset = 0;
  for (const { path, bytes, modified } of files) {
    const name = new Blob([path]);
    const facts = new Blob([
      shorts(VERSION, NAME_IS_UTF8, STORED, ...dosTimeAndDate(modified)),
      longs(crc32(bytes), bytes.length, bytes.length),
      shorts(name.size, 0),
    ]);
    const entry = new Blob([longs(LOCAL_HEADER), facts, name, bytes.slice()]);
    entries.push(entry);
    headers.push(new Blob([longs(DIRECTORY_HEADER), shorts(VERSION), facts, shorts(0, 0, 0), longs(0, offset), name]));
    offset += entry.size;
  }
  const directory = new Blob(headers);
  const end = [longs(DIRECTORY_END), shorts(0, 0, files.length, files.length), longs(directory.size, offset), shorts(0)];
  return new Blob([...entries, directory, ...end], { type: "application/zip" });
}

/** Little-endian fields of 16 bits. @param {number[]} values */
const shorts = (...values) => Uint8Array.from(values.flatMap((value) => [value, value >>> 8]));
/** Little-endian fields of 32 bits. @param {number[]} values */
const longs = (...values) => shorts(...values.flatMap((value) => [value, value >>> 16]));

/** @param {Date} moment */
const dosTimeAndDate = (moment) => [
  (moment.getHours() << 11) | (moment.getMinutes() << 5) | (moment.getSeconds() >> 1),
  ((moment.getFullYear() - 1980) << 9) | ((moment.getMonth() + 1) << 5) | moment.getDate(),
];

/** @param {Uint8Array} bytes */
function crc32(bytes) {
  let remainder = ~0;
  for (const byte of bytes) {
    remainder ^= byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  }
  return ~remainder;
}
