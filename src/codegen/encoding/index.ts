export { decode } from './decode.js';
export { deriveEncoding } from './derive.js';
export { encode, tryEncode } from './encode.js';
export { idle, maxLoopCount } from './fields.js';
export type { Encoding, Field, MemoryFields, Selector, UnitFields, WritePort } from './fields.js';
