import { seeded } from '../support/random.ts'

const ROUNDS = 7
// Workerd's clock ticks in milliseconds.
const BATCH_MS = 40
const WARM_UP_MS = 200
/** A job that takes this long is timed only once. */
const HOPELESS_MS = 1000
/** A long call evens out noise by itself, so after these rounds a job stops once it has had this much time. */
const LEAST_ROUNDS = 3
const ENOUGH_MS = 700
/** Only the fastest peer counts, so one whose best is this many times another's worst drops out. */
const OUTCLASSED = 1.25

type Job = () => unknown

export let sink = 0

/** Touching a string's middle makes the engine flatten it, so that no contestant leaves work undone. */
function consume(result: unknown) {
  sink += typeof result === 'string' ? result.charCodeAt(result.length >> 1) : Number(result !== undefined)
}

/** Node can leave out the time that other processes took. Workerd has only the clock. */
function now() {
  if (navigator.userAgent === 'Cloudflare-Workers') return performance.now()
  const { user, system } = process.threadCpuUsage()
  return (user + system) / 1000
}

function runFor(job: Job, milliseconds: number) {
  const start = now()
  let calls = 0
  for (let burst = 1; now() - start < milliseconds; burst = Math.ceil(calls / 8)) {
    for (let call = 0; call < burst; call++) consume(job())
    calls += burst
  }
  return (now() - start) / calls
}

/**
 * Each job's time for a call in its best round, in milliseconds. They take turns, so that a busy machine slows all alike.
 * `peer` is the fastest of the peers, and `theirs` its time.
 */
export function race<Name extends string>(
  jobs: Record<Name, Job>,
  peers: Record<string, Job> = {},
  warmUpMs = WARM_UP_MS,
) {
  const enter = ([name, job]: [string, Job]) => ({ name, job, warmUp: runFor(job, warmUpMs), times: [] as number[] })
  const ours = Object.entries<Job>(jobs).map(enter)
  let theirs = Object.entries(peers).map(enter)
  const random = seeded(1)
  const best = ({ warmUp, times }) => Math.min(warmUp, ...times)
  for (let round = 0; round < ROUNDS; round++) {
    // A job may be left the collecting of the last one's garbage, so the order changes.
    const order = [...ours, ...theirs].map((entry) => ({ ...entry, lot: random.next() })).sort((a, b) => a.lot - b.lot)
    for (const { job, warmUp, times } of order) {
      const hasHadEnough = round >= LEAST_ROUNDS && warmUp * round > ENOUGH_MS
      if (warmUp < HOPELESS_MS && !hasHadEnough) times.push(runFor(job, BATCH_MS))
    }
    const bar = OUTCLASSED * Math.min(...theirs.map(({ warmUp, times }) => Math.max(warmUp, ...times)))
    theirs = theirs.filter((entry) => best(entry) <= bar)
  }
  const [fastest] = theirs.sort((a, b) => best(a) - best(b))
  const times = Object.fromEntries(ours.map((entry) => [entry.name, best(entry)])) as Record<Name, number>
  return { ...times, peer: fastest?.name, theirs: fastest && best(fastest) }
}

export function printTable(rows: Record<string, string | number>[]) {
  const columns = Object.keys(rows[0] ?? {})
  const cells = [columns, columns.map(() => '---'), ...rows.map((row) => columns.map((column) => String(row[column])))]
  const widths = columns.map((_, at) => Math.max(...cells.map((row) => row[at].length)))
  for (const row of cells) console.log(`| ${row.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`)
  console.log()
}

export const brief = (value: number) => Number(value.toPrecision(3))

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** For jobs that wait: each one's median time by the clock. They take turns, so that a busy machine slows all alike. */
export async function raceInTurns(jobs: (() => unknown)[], warmUps = 10, rounds = 21) {
  const times = jobs.map((): number[] => [])
  for (let round = 0; round < warmUps + rounds; round++) {
    for (const [at, job] of jobs.entries()) {
      const start = performance.now()
      await job()
      times[at].push(performance.now() - start)
    }
  }
  return times.map((each) => median(each.slice(warmUps)))
}
