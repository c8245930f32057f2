// Holds a result to a true length, or says that it cannot be.
import { ZetlandError } from '../../errors.ts'

/** A length within this share of the limit is not worth another try. */
const NEAR_ENOUGH = 0.02
const MAX_CORRECTIONS = 6
/** A result that broke a limit on counts says nothing of its length, so the next try gets this share of its room. */
const BLIND_CUT = 0.7

/** A result, with its length when written, and the characters that the engine took it to be. */
export interface Written {
  length: number
  spent?: number
}

/**
 * Finds the room at which a result's true length just fits, for outputs whose costs the engine knows only roughly. Gives
 * the longest result that fits, or else the one for no room at all. A length is infinite if another limit was broken.
 */
export function fitLength<T extends Written>(maxLength: number, firstRoom: number, attempt: (room: number) => T): T {
  const fixed = maxLength - firstRoom
  let best: T | undefined
  for (let trial = 0, room = firstRoom; trial < MAX_CORRECTIONS && room > 0; trial++) {
    const result = attempt(room)
    const { length, spent } = result
    const fits = length <= maxLength
    if (fits && length > (best?.length ?? 0)) best = result
    if (!spent) break
    const margin = fits || best ? 0 : (NEAR_ENOUGH / 8) * 3 ** trial
    const corrected =
      length === Infinity ? spent * BLIND_CUT : (spent * firstRoom * (1 - margin)) / Math.max(1, length - fixed)
    // If the engine counted right, or left room unspent, more room would not be used.
    if (fits && (corrected <= room * (1 + NEAR_ENOUGH) || spent < room * (1 - NEAR_ENOUGH * 3))) break
    room = corrected
  }
  return best ?? attempt(0)
}

export function budgetTooSmall(maxLength: number, subject: string, minLength: number): ZetlandError {
  const message = `maxLength is ${maxLength}, too short for ${subject}. The smallest length that works is ${minLength}.`
  return new ZetlandError('budget-too-small', message, { minLength })
}
