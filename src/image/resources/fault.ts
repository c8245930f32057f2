// The two ways that a resource can let a picture down. No message holds an address's query or path, where keys go.
import { ZetlandError } from '../../errors.ts'

/** Why something could not be had, in a few words that can follow a colon. It costs only itself. */
export class Fault extends Error {}

/** A style, archive or tile that is there, but is not what it should be. There is no picture. */
export function broken(message: string): ZetlandError {
  return new ZetlandError('bad-basemap', message)
}

/** For what a picture cannot do without. `what` starts a sentence. */
export async function required<T>(what: string, work: Promise<T>): Promise<T> {
  try {
    return await work
  } catch (error) {
    throw error instanceof Fault ? broken(`${what} could not be read: ${error.message}.`) : error
  }
}
