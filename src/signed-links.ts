// Links to a Zetland service that carry its operator's consent. The service checks one by signing it again.
import { ZetlandError } from './errors.ts'
import { quote } from './wording.ts'

/** In seconds this is past the year 5000, so anything larger is a time in milliseconds. */
const MAX_SECONDS = 1e11

export interface SignLinkOptions {
  /** When the link stops working: a date, or seconds since 1970. Never, by default. */
  expires?: Date | number
}

/**
 * Signs a link with the service's LINK_SECRET, so that it may use the operator's keys and cannot be altered.
 * A whole address will do too: its host is kept, and is not signed.
 *
 * @example
 * const link = await signLink(`/v1/map?shape=${id}&zoom=9`, secret, { expires: new Date(Date.now() + 86_400_000) })
 */
export async function signLink(pathAndQuery: string, secret: string, options: SignLinkOptions = {}): Promise<string> {
  if (typeof secret !== 'string' || !secret) throw badOption("Expected the service's LINK_SECRET as the secret.")
  // An expiry passed bare would otherwise be missed, and the link would last for ever.
  if (typeof options !== 'object' || options === null || options instanceof Date)
    throw badOption('Expected the options as an object, such as { expires }.')
  const unknown = Object.keys(options).find((name) => name !== 'expires')
  if (unknown)
    throw new ZetlandError('unknown-option', `There is no option ${quote(unknown)}. The only one is "expires".`)

  // What is signed is the link as a browser will send it.
  const isPath = /^\/(?![/\\])/.test(pathAndQuery)
  const address = isPath ? `https://host${pathAndQuery}` : pathAndQuery
  if (!/^https?:/i.test(address) || !URL.canParse(address))
    throw badOption('Expected a path and query, such as /v1/map?shape=ID.')
  const { href, origin, pathname, search, searchParams } = new URL(address)
  if (href.includes('#')) throw badOption('A browser does not send what follows "#" in a link. Write it as %23.')
  if (searchParams.has('sig')) throw badOption('The link is already signed.')

  let text = pathname + search
  const append = (parameter: string): string => `${text}${text.includes('?') ? '&' : '?'}${parameter}`
  if (options.expires !== undefined) {
    if (searchParams.has('expires')) throw badOption('The link already has expires=; expected one expiry.')
    text = append(`expires=${secondsOf(options.expires)}`)
  }
  return (isPath ? '' : origin) + append(`sig=${await hmac(text, secret)}`)
}

function secondsOf(expires: Date | number): number {
  const seconds = expires instanceof Date ? expires.getTime() / 1000 : expires
  if (typeof seconds === 'number' && seconds >= 0 && seconds < MAX_SECONDS) return Math.floor(seconds)
  throw badOption(`expires is ${quote(seconds)}; expected a date, or seconds (not milliseconds) since 1970.`)
}

/** HMAC-SHA256, in URL-safe base64 with no padding. */
async function hmac(text: string, secret: string): Promise<string> {
  const encoder = new TextEncoder()
  const key = await crypto.subtle.importKey('raw', encoder.encode(secret), { name: 'HMAC', hash: 'SHA-256' }, false, [
    'sign',
  ])
  const digest = new Uint8Array(await crypto.subtle.sign('HMAC', key, encoder.encode(text)))
  return btoa(String.fromCharCode(...digest))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replace('=', '')
}

function badOption(message: string): ZetlandError {
  return new ZetlandError('bad-option', message)
}
