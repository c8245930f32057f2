// Starts a real local server in a process of its own, and stops that process.
import { spawn } from 'node:child_process'
import { once } from 'node:events'

export async function serve(command: string, args: string[], cwd = '.') {
  const env = { ...process.env, NO_COLOR: '1', WRANGLER_SEND_METRICS: 'false', CLOUDFLARE_CF_FETCH_ENABLED: 'false' }
  const child = spawn(command, [...args, '--ip', '127.0.0.1', '--port', '0', '--inspector-port', '0'], {
    cwd,
    env,
    detached: true,
  })
  const exited = once(child, 'exit')
  let output = ''
  const origin = await new Promise<string>((resolve, reject) => {
    const note = (chunk: Buffer) => {
      output += chunk
      const ready = /Ready on (http:\/\/[\d.:]+)/.exec(output)
      if (ready) resolve(ready[1])
    }
    child.stdout.on('data', note)
    child.stderr.on('data', note)
    exited.then(() => reject(new Error(output)))
  })
  const stop = async () => {
    // The whole group, as npm and Wrangler each start children.
    process.kill(-(child.pid as number))
    await exited
  }
  return { origin, stop }
}
