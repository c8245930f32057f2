const MAX_STEPS = 16
const [LOWEST, HIGHEST] = [1e-14, 1e12]

interface Search {
  target: number
  /** How far below the target is near enough. */
  slack: number
  guess: number
  /** The size is expected to go roughly as the setting to the power of minus this. */
  exponent: number
}

/**
 * The lowest setting tried at which `sizeAt`, which falls as the setting rises, is within the target; or the highest
 * tried, if none was. Takes secant steps on logarithms, inside the bracket found so far.
 */
export function solve(sizeAt: (setting: number) => number, { target, slack, guess, exponent }: Search): number {
  const aim = Math.log(Math.max(1, target - slack / 2))
  let [tooLow, enough] = [0, Infinity]
  let setting = Math.min(HIGHEST, Math.max(LOWEST, guess))
  let previous: { setting: number; logSize: number } | undefined
  for (let step = 0; step < MAX_STEPS; step++) {
    const size = sizeAt(setting)
    if (size > target) tooLow = setting
    else enough = setting
    if (size <= target && size >= target - slack) break
    if (tooLow >= HIGHEST || enough <= LOWEST || enough / tooLow < 1.002) break

    const logSize = Math.log(Math.max(1, size))
    const slope = previous ? (previous.logSize - logSize) / Math.log(setting / previous.setting) : exponent
    previous = { setting, logSize }
    const leap =
      slope > 0 && Number.isFinite(slope * logSize) ? (logSize - aim) / slope : size > target ? Infinity : -Infinity
    setting = Math.min(HIGHEST, Math.max(LOWEST, setting * Math.exp(Math.max(-8, Math.min(8, leap)))))
    const isBracketed = tooLow > 0 && enough < Infinity
    if (isBracketed && (!(setting > tooLow && setting < enough) || step % 3 === 2)) setting = Math.sqrt(tooLow * enough)
  }
  return enough < Infinity ? enough : tooLow
}
