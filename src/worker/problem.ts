// Every error as RFC 9457 problem+json.
import { STATUS_OF_CODE, withoutRaising, ZetlandError } from '../library.ts'
import type { Bindings } from './env.ts'

export const STATUS_OF_SERVICE_CODE = {
  'bad-upload': 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  'shape-not-found': 404,
  'method-not-allowed': 405,
  'upload-timeout': 408,
  'rate-limited': 429,
  'internal-error': 500,
  'storage-not-configured': 501,
  'storage-unavailable': 503,
  busy: 503,
} as const

const TITLES: Record<number, string> = {
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  408: 'Request Timeout',
  413: 'Content Too Large',
  422: 'Unprocessable Content',
  429: 'Too Many Requests',
  500: 'Internal Server Error',
  501: 'Not Implemented',
  502: 'Bad Gateway',
  503: 'Service Unavailable',
}

/** A refusal by the service, as opposed to one by the library. */
export class ServiceError extends Error {
  readonly code: keyof typeof STATUS_OF_SERVICE_CODE
  readonly headers: Record<string, string>

  constructor(code: ServiceError['code'], message: string, headers: Record<string, string> = {}) {
    super(message)
    this.code = code
    this.headers = headers
  }
}

/** It is named, so that the operator can mend it. Its value may be a secret, and is never shown. */
export function badSetting(name: keyof Bindings, fault = 'is not valid'): ServiceError {
  return new ServiceError('internal-error', `This service's ${name} ${fault}. The fault is not in your input.`)
}

/** What `check` gives. If it refuses, that is the setting's fault, and not the caller's. */
export function checkSetting<T>(name: keyof Bindings, check: () => T): T {
  try {
    return check()
  } catch (error) {
    throw error instanceof ZetlandError ? badSetting(name) : error
  }
}

export function codeOf(error: unknown): string {
  return error instanceof ZetlandError || error instanceof ServiceError ? error.code : 'internal-error'
}

export function problemResponse(error: unknown): Response {
  if (error instanceof ServiceError)
    return problem(STATUS_OF_SERVICE_CODE[error.code], error.code, error.message, {}, error.headers)
  if (!(error instanceof ZetlandError)) {
    return problemResponse(
      new ServiceError('internal-error', 'Zetland failed on this request. The fault is not in your input.'),
    )
  }
  const { code, message, line, column, offset, minLength } = error
  return problem(STATUS_OF_CODE[code], code, withoutRaising(message), { line, column, offset, minLength })
}

function problem(status: number, code: string, detail: string, more: object, headers = {}): Response {
  return new Response(JSON.stringify({ type: 'about:blank', title: TITLES[status], status, code, detail, ...more }), {
    status,
    headers: { 'Content-Type': 'application/problem+json', 'Cache-Control': 'no-store', ...headers },
  })
}
