/** The style of a figure on the screen, taken from the page around it. */
import { onBeforeUnmount, onMounted, shallowRef, type ShallowRef } from 'vue'
import type { Style } from '../../core/figures/draw/style.ts'

interface Surroundings {
  width: number
  dark: boolean
  fontFamily: string
  /** Rises when a face arrives, since text is then measured anew. */
  faces: number
}

/** Follows an element's width, font and theme. Light text means a dark theme. */
export function useSurroundings(
  element: Readonly<ShallowRef<HTMLElement | null>>,
): ShallowRef<Surroundings | null> {
  const surroundings = shallowRef<Surroundings | null>(null)
  const read = (): void => {
    if (!element.value?.clientWidth) return
    const { color, fontFamily } = getComputedStyle(element.value)
    const dark = Number(color.match(/[\d.]+/g)![1]) > 127
    const faces = [...document.fonts].filter(({ status }) => status === 'loaded').length
    const now = { width: element.value.clientWidth, dark, fontFamily, faces }
    if (JSON.stringify(now) !== JSON.stringify(surroundings.value)) surroundings.value = now
  }
  // Drawing sets the element's height, which must not happen while sizes are being reported.
  const resizes = new ResizeObserver(() => requestAnimationFrame(read))
  const themes = new MutationObserver(read)
  const scheme = matchMedia('(prefers-color-scheme: dark)')
  onMounted(() => {
    read()
    resizes.observe(element.value!)
    themes.observe(document.documentElement, { attributes: true })
    scheme.addEventListener('change', read)
    document.fonts.addEventListener('loadingdone', read)
  })
  onBeforeUnmount(() => {
    resizes.disconnect()
    themes.disconnect()
    scheme.removeEventListener('change', read)
    document.fonts.removeEventListener('loadingdone', read)
  })
  return surroundings
}

const FONT_SIZE = 13

export function screenStyle(
  { width, dark, fontFamily }: Surroundings,
  height: number | null,
): Style {
  const [upright, slanted] = ['', 'italic '].map((slant) => {
    const ruler = new OffscreenCanvas(1, 1).getContext('2d')!
    ruler.font = `${slant}${FONT_SIZE}px ${fontFamily}`
    return ruler
  })
  return {
    width,
    height,
    tallest: 520,
    stretches: true,
    fontSize: FONT_SIZE,
    fontFamily,
    lineWidth: 1.6,
    theme: dark ? 'dark' : 'light',
    legend: 'above',
    grid: true,
    tolerance: 0.25,
    measure: (text, italic) => (italic ? slanted : upright).measureText(text).width / FONT_SIZE,
  }
}
