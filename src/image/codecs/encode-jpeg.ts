// jpeg-js reads the pixels where they are, and keeps colour at full resolution, which thin lines need.
import { encode } from 'jpeg-js'
import type { Pixels } from './pixels.ts'

export function encodeJpeg({ width, height, rgba }: Pixels, quality: number): Uint8Array<ArrayBuffer> {
  // Its last step is `Buffer.from`, which only Node has. Elsewhere it is lent one, for the length of the call.
  const globals: { Buffer?: unknown } = globalThis
  const isLent = !globals.Buffer
  if (isLent) globals.Buffer = { from: (bytes: number[]) => bytes }
  try {
    return new Uint8Array(encode({ width, height, data: rgba }, quality).data)
  } finally {
    if (isLent) delete globals.Buffer
  }
}
