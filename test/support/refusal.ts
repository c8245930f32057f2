import { ZetlandError } from '../../src/index.ts'

/** The library's error that a call throws. Anything else, a result included, fails the test. */
export function refusal(call: () => unknown): ZetlandError {
  try {
    call()
  } catch (error) {
    if (error instanceof ZetlandError) return error
    throw error
  }
  throw new Error('Expected a ZetlandError, but the call succeeded')
}
