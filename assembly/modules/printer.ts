// Positions to text. src/kernel/printer.ts is its typed twin.
export { allocate, arenaTop, RESULTS, release } from '../memory'
export { printPositions } from '../print/positions'
export { roundValues } from '../print/rounding'
