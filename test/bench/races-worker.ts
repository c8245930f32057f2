import { RACES } from './races.ts'

export default {
  async fetch(request: Request) {
    const { pathname, searchParams } = new URL(request.url)
    const bytes = new Uint8Array(await request.arrayBuffer())
    return Response.json(RACES[pathname.slice(1)](bytes, Number(searchParams.get('maxLength'))))
  },
}
