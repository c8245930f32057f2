// The key goes last in the URL, and a signature after it, so both can be added to a URL that was fitted without them.
import { ZetlandError } from '../errors.ts'
import { PROVIDERS, type ProviderName } from '../providers/registry.ts'

/** "&signature=" and 28 characters of base64. */
export const SIGNATURE_LENGTH = 39

/** A URL parser would escape an apostrophe, which encodeURIComponent leaves. */
export function escapeKey(key: string): string {
  return encodeURIComponent(key.toWellFormed()).replaceAll("'", '%27')
}

export function withKey(url: string, provider: ProviderName, key: string | undefined): string {
  return key ? `${url}${url.includes('?') ? '&' : '?'}${PROVIDERS[provider].keyParameter}=${escapeKey(key)}` : url
}

/**
 * Signs a Google Static Maps URL. Fit the URL with `signed: true`, which leaves room for the signature.
 *
 * @example
 * const { url } = staticMapUrl(geometry, { key, signed: true })
 * const signedUrl = await signMapUrl(url, secret)
 */
export async function signMapUrl(url: string, secret: string): Promise<string> {
  const digits = String(secret).trim().replace(/=+$/, '')
  if (!/^[\w+/-]+$/.test(digits) || digits.length % 4 === 1) {
    throw new ZetlandError('bad-option', "The signing secret is not base64. Copy it whole from Google's console.")
  }
  if (!URL.canParse(url)) throw new ZetlandError('bad-option', 'Expected the URL that staticMapUrl gave.')
  const bytes = Uint8Array.from(atob(digits.replaceAll('-', '+').replaceAll('_', '/')), (char) => char.charCodeAt(0))
  const key = await crypto.subtle.importKey('raw', bytes, { name: 'HMAC', hash: 'SHA-1' }, false, ['sign'])
  const { pathname, search } = new URL(url)
  const mac = await crypto.subtle.sign('HMAC', key, new TextEncoder().encode(pathname + search))
  return `${url}&signature=${btoa(String.fromCharCode(...new Uint8Array(mac)))
    .replaceAll('+', '-')
    .replaceAll('/', '_')}`
}
