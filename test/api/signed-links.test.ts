import { createHmac } from 'node:crypto'
import { expect, it } from 'vitest'
import { signLink } from '../../src/index.ts'

const SECRET = 'sécret'
const hmac = (text: string) => createHmac('sha256', SECRET).update(text).digest('base64url')

it.each([
  ['/v1/map?shape=ab', undefined, '/v1/map?shape=ab'],
  ['/v1/map?shape=ab', 1_900_000_000.9, '/v1/map?shape=ab&expires=1900000000'],
  ['/maps/v1/map?shape=ab', new Date(1_900_000_000_500), '/maps/v1/map?shape=ab&expires=1900000000'],
  [
    "/v1/map?geometry=POINT(1 2)&feature=Côte d'Or",
    undefined,
    '/v1/map?geometry=POINT(1%202)&feature=C%C3%B4te%20d%27Or',
  ],
])('signs %s, expiring %s, as a browser will send it', async (link, expires, signed) => {
  expect(await signLink(link, SECRET, { expires })).toBe(`${signed}&sig=${hmac(signed)}`)
})

it('keeps the host of a whole address out of the signature, and takes a path with no query', async () => {
  expect(await signLink('https://maps.example.com/a.json', SECRET)).toBe(
    `https://maps.example.com/a.json?sig=${hmac('/a.json')}`,
  )
})

it.each([
  ['v1/map?shape=ab', SECRET, {}, /path and query/],
  ['//host/v1/map', SECRET, {}, /path and query/],
  [undefined, SECRET, {}, /path and query/],
  ['/v1/map?stroke=#f00', SECRET, {}, /%23/],
  ['/v1/map?sig=x', SECRET, {}, /already signed/],
  ['/v1/map?expires=1', SECRET, { expires: 2 }, /one expiry/],
  ['/v1/map', '', {}, /LINK_SECRET/],
  ['/v1/map', undefined, {}, /LINK_SECRET/],
  ['/v1/map', SECRET, { expires: 1_900_000_000_000 }, /not milliseconds/],
  ['/v1/map', SECRET, { expires: new Date('never') }, /expected a date/],
  ['/v1/map', SECRET, { expiry: 1 }, /"expires"/],
  ['/v1/map', SECRET, 1_900_000_000, /as an object/],
  ['/v1/map', SECRET, new Date(0), /as an object/],
])('refuses %s with %s and %j', async (link, secret, options, cause) => {
  await expect(signLink(link as never, secret as never, options as never)).rejects.toMatchObject({
    name: 'ZetlandError',
    message: expect.stringMatching(cause),
  })
})
