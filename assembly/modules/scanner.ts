// Positions from text. src/kernel/scanner.ts is its typed twin.
export { allocate, arenaTop, RESULTS, release } from '../memory'
export { beginScanning, scanJsonPositions, scanWktPositions, skipJsonNumbers } from '../scan/positions'
