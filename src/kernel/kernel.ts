import wasm from '#wasm/kernel'
import type { KernelExports } from './exports.ts'
import { type Instance, type JobRunner, jobRunner } from './instance.ts'

export type Kernel = Instance<KernelExports>

export const withKernel: JobRunner<KernelExports> = jobRunner(wasm)
