export function metresBetween([x1, y1]: number[], [x2, y2]: number[], radius: number) {
  const radians = Math.PI / 180
  const half =
    Math.sin(((y2 - y1) * radians) / 2) ** 2 +
    Math.cos(y1 * radians) * Math.cos(y2 * radians) * Math.sin(((x2 - x1) * radians) / 2) ** 2
  return 2 * radius * Math.asin(Math.sqrt(half))
}
