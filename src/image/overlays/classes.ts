// Sorts numbers into classes. The breaks themselves are round, so the legend is both easy to read and true.

export interface Classes {
  /** Rising. A value that equals one is in the class above it. */
  breaks: number[]
  /** One more than the breaks. */
  names: string[]
}

export type Breaks = 'quantile' | 'equal' | number[]

/** `sorted` has at least one value. Ties may leave fewer classes than `count`. */
export function classesOf(sorted: Float64Array, count: number, method: Breaks): Classes {
  const [least, most] = [sorted[0], sorted[sorted.length - 1]]
  if (Array.isArray(method)) {
    const edges = written(method)
    return { breaks: method, names: [`< ${edges[0]}`, ...rangesOf(method), `${edges.at(-1)}+`] }
  }
  const distinct = sorted.filter((value, at) => value !== sorted[at - 1])
  if (distinct.length <= (method === 'equal' ? 1 : count))
    return { breaks: [...distinct.subarray(1)], names: written([...distinct], 3) }

  const raw =
    method === 'equal'
      ? Array.from({ length: count - 1 }, (_, at) => least + (most / count - least / count) * (at + 1))
      : quantilesOf(sorted, count)
  const edges = [least, ...raw, most]
  const rounded = raw.map((value, at) => {
    const finest = stepFor(Math.min(value - edges[at], edges[at + 2] - value || Infinity))
    // Any number above the value before it parts the features in just the same way.
    const before = method === 'equal' ? value : distinct[distinct.indexOf(value) - 1]
    for (let step = stepFor(Math.max(Math.abs(value), value - before)) * 100; step > finest / 2; step /= 10) {
      const round = toStep(value, step, Math.floor)
      if (round > before) return round
    }
    return toStep(value, finest, value === most ? Math.floor : Math.round)
  })
  const breaks = [...new Set(rounded)].filter((value) => value > least)
  const first = toStep(least, stepFor((breaks[0] ?? most) - least), Math.floor)
  const last = toStep(most, stepFor(most - (breaks.at(-1) ?? least) || most - least), Math.ceil)
  return { breaks, names: rangesOf([first, ...breaks, breaks.at(-1) === most ? most : last]) }
}

/** The least value of each class but the first. Where ties swell a class, those after it share the rest evenly. */
function quantilesOf(sorted: Float64Array, count: number): number[] {
  const breaks: number[] = []
  for (let start = 0, left = count; left > 1; left--) {
    const even = start + Math.max(1, Math.round((sorted.length - start) / left))
    let [first, next] = [even, even]
    while (first > start && sorted[first - 1] === sorted[even]) first--
    while (next < sorted.length && sorted[next] === sorted[even - 1]) next++
    start = first > start && (even - first < next - even || next === sorted.length) ? first : next
    if (start >= sorted.length) break
    breaks.push(sorted[start])
  }
  return breaks
}

/** The place of a width's second digit. */
function stepFor(width: number): number {
  return 10 ** Math.max(-300, Math.min(300, Math.floor(Math.log10(width)) - 1))
}

function toStep(value: number, step: number, round: (steps: number) => number): number {
  const tidy = (number: number): number => Number(number.toPrecision(15))
  return tidy(round(tidy(value / step)) * step) + 0
}

function rangesOf(edges: number[]): string[] {
  const texts = written(edges)
  const glue = edges[0] < 0 ? ' to ' : ' – '
  return texts.slice(1).map((text, at) => (text === texts[at] ? text : texts[at] + glue + text))
}

/** With at least `digits`, and as many as tell them apart. Thousands are marked only past 9,999, which spares years. */
function written(values: number[], digits = 15): string[] {
  const largest = Math.max(...values.map(Math.abs))
  const format = new Intl.NumberFormat('en-US', {
    maximumSignificantDigits: Math.min(15, Math.max(digits, Math.ceil(Math.log10(largest + 1)))),
    useGrouping: largest >= 10_000,
    notation: largest >= 1e15 || (largest > 0 && largest < 1e-6) ? 'scientific' : 'standard',
  })
  const texts = values.map((value) => format.format(value))
  return digits < 15 && new Set(texts).size < texts.length ? written(values, digits + 1) : texts
}
