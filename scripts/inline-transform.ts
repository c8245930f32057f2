// AssemblyScript's `@inline` on a function is not valid TypeScript, so linters cannot parse it.
// The kernel writes it as a JSDoc tag instead, and this turns the tag into the decorator.
import { FunctionDeclaration, Node, type Parser } from 'assemblyscript'
import { Transform } from 'assemblyscript/transform'

const ENDS_WITH_TAG = /@inline\s*\*\/\s*(export\s*)?$/

export default class InlineTransform extends Transform {
  override afterParse(parser: Parser): void {
    for (const source of parser.sources.filter((source) => !source.isLibrary)) {
      for (const statement of source.statements) {
        if (!(statement instanceof FunctionDeclaration)) continue
        const { range } = statement
        if (!ENDS_WITH_TAG.test(source.text.slice(0, range.start))) continue
        const decorator = Node.createDecorator(Node.createIdentifierExpression('inline', range), null, range)
        statement.decorators = [decorator]
      }
    }
  }
}
