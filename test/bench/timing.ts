const ROUNDS = 7
// Workerd's clock ticks in milliseconds.
const BATCH_MS = 60
const WARM_UP_MS = 250
/** A job that takes this long is timed only once. */
const HOPELESS_MS = 2000

export let sink = 0

/** Touching a string's middle makes the engine flatten it, so that no contestant leaves work undone. */
function consume(result: unknown) {
  sink += typeof result === 'string' ? result.charCodeAt(result.length >> 1) : Number(result !== undefined)
}

function runFor(job: () => unknown, milliseconds: number) {
  const start = performance.now()
  let calls = 0
  for (let burst = 1; performance.now() - start < milliseconds; burst = Math.ceil(calls / 8)) {
    for (let call = 0; call < burst; call++) consume(job())
    calls += burst
  }
  return (performance.now() - start) / calls
}

/** Each job's median time for a call, in milliseconds. They take turns, so that a busy machine slows all alike. */
export function race<Name extends string>(jobs: Record<Name, () => unknown>): Record<Name, number> {
  const entries = Object.entries<() => unknown>(jobs).map(([name, job]) => ({
    name,
    job,
    times: [runFor(job, WARM_UP_MS)],
  }))
  const quickEnough = entries.filter(({ times }) => times[0] < HOPELESS_MS)
  for (let round = 0; round < ROUNDS; round++) {
    for (const { job, times } of quickEnough) times[round] = runFor(job, BATCH_MS)
  }
  return Object.fromEntries(
    entries.map(({ name, times }) => [name, times.sort((a, b) => a - b)[times.length >> 1]]),
  ) as never
}

export function printTable(rows: Record<string, string | number>[]) {
  const columns = Object.keys(rows[0] ?? {})
  const cells = [columns, columns.map(() => '---'), ...rows.map((row) => columns.map((column) => String(row[column])))]
  const widths = columns.map((_, at) => Math.max(...cells.map((row) => row[at].length)))
  for (const row of cells) console.log(`| ${row.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`)
  console.log()
}

export const brief = (value: number) => Number(value.toPrecision(3))
