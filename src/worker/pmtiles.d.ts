// See `rules` in wrangler.toml.
declare module '*.pmtiles' {
  const bytes: ArrayBuffer
  export default bytes
}
