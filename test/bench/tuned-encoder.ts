// The best that plain JavaScript does with typed arrays, to show what WASM itself buys. It neither validates nor
// survives 32-bit overflow.
const decoder = new TextDecoder()
let buffer = new Uint8Array(0)

export function tunedEncode(xy: Float64Array) {
  if (buffer.length < xy.length * 6) buffer = new Uint8Array(xy.length * 6)
  const out = buffer
  let length = 0
  let lastX = 0
  let lastY = 0
  for (let at = 0; at < xy.length; at += 2) {
    const x = (xy[at] * 1e5 + (xy[at] < 0 ? -0.5 : 0.5)) | 0
    const y = (xy[at + 1] * 1e5 + (xy[at + 1] < 0 ? -0.5 : 0.5)) | 0
    let value = ((y - lastY) << 1) ^ ((y - lastY) >> 31)
    for (; value >= 32; value >>= 5) out[length++] = (value & 31) + 95
    out[length++] = value + 63
    value = ((x - lastX) << 1) ^ ((x - lastX) >> 31)
    for (; value >= 32; value >>= 5) out[length++] = (value & 31) + 95
    out[length++] = value + 63
    lastX = x
    lastY = y
  }
  return decoder.decode(out.subarray(0, length))
}
