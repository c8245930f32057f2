// The entry of pako 2 that leaves its compressor out. Version 3 has none, and would add 3 kB to every page.
declare module 'pako/lib/inflate.js' {
  export { Inflate } from 'pako'
}
