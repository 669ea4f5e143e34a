/** Draws resources/icon.png from the app's logo. The installers make their own formats from it. */
import { Resvg } from '@resvg/resvg-js'
import { readFileSync, writeFileSync } from 'node:fs'

const file = (path: string): URL => new URL(`../${path}`, import.meta.url)

// A dock expects a margin of a tenth around an icon.
const logo = readFileSync(file('src/renderer/shell/logo.svg'), 'utf8')
const placed = logo.replace('<svg ', '<svg x="100" y="100" width="824" height="824" ')
const icon = `<svg xmlns="http://www.w3.org/2000/svg" width="1024" height="1024">${placed}</svg>`
writeFileSync(file('resources/icon.png'), new Resvg(icon).render().asPng())
