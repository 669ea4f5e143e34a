/** The faces that exported figures embed: Tinos has the widths of Times, and Arimo of Helvetica. */
import { create, type Font } from 'fontkit'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { ExportSettings } from '../../core/figures/settings.ts'
import { packageRoot } from '../paths.ts'

interface Face {
  name: string
  path: string
  bytes: Buffer
  font: Font
}

export interface Family {
  name: string
  /** The name and its stand-ins, for a program that ignores embedded fonts. */
  css: string
  face(italic: boolean): Face
}

const NAMES = {
  times: ['Tinos', 'Times New Roman', 'serif'],
  helvetica: ['Arimo', 'Helvetica', 'sans-serif'],
}

const loaded = new Map<string, Face>()

export function fontFamily(choice: ExportSettings['font']): Family {
  const [family] = NAMES[choice]
  const face = (italic: boolean): Face => {
    const name = `${family}-${italic ? 'Italic' : 'Regular'}`
    if (!loaded.has(name)) {
      const path = join(packageRoot, 'resources', 'fonts', `${name}.ttf`)
      const bytes = readFileSync(path)
      loaded.set(name, { name, path, bytes, font: create(bytes) as Font })
    }
    return loaded.get(name)!
  }
  return { name: family, css: NAMES[choice].join(', '), face }
}

/** In font sizes. The faces have no kerning, and a missing glyph is given a full square. */
export function textWidth({ font }: Face, text: string): number {
  let units = 0
  for (const character of text) {
    const glyph = font.glyphForCodePoint(character.codePointAt(0)!)
    units += glyph.id === 0 ? font.unitsPerEm : glyph.advanceWidth
  }
  return units / font.unitsPerEm
}
