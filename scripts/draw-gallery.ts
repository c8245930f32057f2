// Runs the commands in docs/gallery.md, which redraw its pictures.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'

for (const [, command] of readFileSync('docs/gallery.md', 'utf8').matchAll(/^npx zetland ([^`]*)/gm)) {
  const words = Array.from(command.matchAll(/'([^']*)'|[^\s\\]+/g), ([word, quoted]) => quoted ?? word)
  execFileSync(process.execPath, ['src/cli.ts', ...words], { stdio: 'inherit' })
}
