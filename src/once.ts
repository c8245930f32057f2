// Work in flight, shared by all who ask for it meanwhile. A Worker's requests may not share a promise, so waiters poll.
// A request can be ended at any line, and its timers end with it. So work shows that it is alive by a heartbeat.

const POLL_MS = 5
const BEAT_MS = 200
/** Waiters count their own polls, and not the time, as a long synchronous job holds up the heartbeat too. */
const PATIENT_POLLS = 1000 / POLL_MS
/** Work that was ended with nobody waiting is forgotten after this long. */
const ABANDONED_MS = 60_000

interface Flight {
  beats: number
  lastBeat: number
  result?: { value: unknown }
}

const flights = new Map<string, Flight>()

/** Does `work`, unless work with this key is under way. If that fails or is ended, one of its waiters takes over. */
export async function once<T>(key: string, work: () => Promise<T>): Promise<T> {
  for (let other = flights.get(key); other; other = flights.get(key)) {
    await waitFor(key, other)
    if (other.result) return other.result.value as T
  }
  for (const [name, { lastBeat }] of flights) if (Date.now() - lastBeat > ABANDONED_MS) flights.delete(name)
  const flight: Flight = { beats: 0, lastBeat: Date.now() }
  flights.set(key, flight)
  const heart = setInterval(() => Object.assign(flight, { beats: flight.beats + 1, lastBeat: Date.now() }), BEAT_MS)
  try {
    const value = await work()
    flight.result = { value }
    return value
  } finally {
    clearInterval(heart)
    if (flights.get(key) === flight) flights.delete(key)
  }
}

async function waitFor(key: string, flight: Flight): Promise<void> {
  for (let { beats } = flight, silentPolls = 0; flights.get(key) === flight; beats = flight.beats) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS))
    silentPolls = flight.beats === beats ? silentPolls + 1 : 0
    if (silentPolls > PATIENT_POLLS && flights.get(key) === flight) flights.delete(key)
  }
}
