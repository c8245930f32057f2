// Work in flight, shared by all who ask for it meanwhile. A Worker's requests may not share a promise, so waiters poll.
import { Heartbeat, pause } from './heartbeat.ts'

const POLL_MS = 5

interface Flight {
  heartbeat: Heartbeat
  result?: { value: unknown }
}

const flights = new Map<string, Flight>()

/**
 * Does `work`, unless work with this key is under way: then it gives that work's result. If that fails or is ended, one
 * of its waiters takes over. Keys are shared by the whole program, so start each with the kind of work.
 */
export async function once<T>(key: string, work: () => Promise<T>): Promise<T> {
  for (let other = liveFlight(key); other; other = liveFlight(key)) {
    await pause(POLL_MS)
    if (other.result) return other.result.value as T
  }
  // This forgets work that was ended with nobody waiting.
  for (const otherKey of flights.keys()) liveFlight(otherKey)
  const flight: Flight = { heartbeat: new Heartbeat() }
  flights.set(key, flight)
  try {
    const value = await work()
    flight.result = { value }
    return value
  } finally {
    flight.heartbeat.stop()
    if (flights.get(key) === flight) flights.delete(key)
  }
}

function liveFlight(key: string): Flight | undefined {
  if (flights.get(key)?.heartbeat.hasEnded()) flights.delete(key)
  return flights.get(key)
}
