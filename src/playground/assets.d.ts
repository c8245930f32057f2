// What the bundler makes of files that are not code.
declare module '*.css'

declare module '*.png' {
  const dataUrl: string
  export default dataUrl
}

declare module '*.geojson' {
  const text: string
  export default text
}
