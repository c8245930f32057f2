// The `zetland/worker` subpath.
export { app as default } from './app.ts'
export type { Bindings } from './env.ts'
