export const IMAGE_FORMATS = ['png', 'jpeg', 'webp'] as const

export type ImageFormat = (typeof IMAGE_FORMATS)[number]
