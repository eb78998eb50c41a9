/**
 * The key of an English text in a bundled catalogue: its 32-bit FNV-1a hash, as in `src/engine/language.rs`.
 * @param {string} english
 */
export function digest(english) {
  const mix = (/** @type {number} */ hash, /** @type {number} */ byte) => Math.imul(hash ^ byte, 0x01000193);
  return String(new TextEncoder().encode(english).reduce(mix, 0x811c9dc5) >>> 0);
}
