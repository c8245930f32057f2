// What the bundler makes of files that are not code.
declare module '*.css'

declare module '*.geojson' {
  const text: string
  export default text
}
