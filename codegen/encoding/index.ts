export { idle, maxLoopCount } from '../../model/fields.js';
export type { Field, MemoryFields, Selector, UnitFields, WritePort } from '../../model/fields.js';
export { decode, decodeProgram, tryDecode } from './decode.js';
export { deriveEncoding, type Encoding } from './derive.js';
export { encode, tryEncode } from './encode.js';
