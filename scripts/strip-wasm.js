// Drops a WebAssembly module's custom sections, which hold names and notes that a browser does not need.

const HEADER_BYTES = 8;
const CUSTOM_SECTION = 0;

/**
 * @param {Buffer} module
 * @returns {Buffer}
 */
export function stripWasm(module) {
  const kept = [module.subarray(0, HEADER_BYTES)];
  for (let start = HEADER_BYTES; start < module.length; ) {
    // A section is its kind, its length in LEB128, and then that many bytes.
    let [end, length] = [start + 1, 0];
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = module.readUInt8(end++);
      length += (byte & 0x7f) * 2 ** shift;
    }
    if (module[start] !== CUSTOM_SECTION) kept.push(module.subarray(start, end + length));
    start = end + length;
  }
  return Buffer.concat(kept);
}
