/** The style of a figure on the screen, taken from the page around it. */
import { onBeforeUnmount, onMounted, shallowRef, type ShallowRef } from 'vue'
import type { Style } from '../../core/figures/draw/style.ts'

export interface Surroundings {
  width: number
  dark: boolean
  fontFamily: string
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
    const now = { width: element.value.clientWidth, dark, fontFamily }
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
  })
  onBeforeUnmount(() => {
    resizes.disconnect()
    themes.disconnect()
    scheme.removeEventListener('change', read)
  })
  return surroundings
}

const MEASURING_SIZE = 100
const ruler = document.createElement('canvas').getContext('2d')!

export function screenStyle(
  { width, dark, fontFamily }: Surroundings,
  height: number | null,
): Style {
  return {
    width,
    height,
    tallest: 520,
    stretches: true,
    fontSize: 13,
    fontFamily,
    lineWidth: 1.6,
    theme: dark ? 'dark' : 'light',
    legend: 'above',
    grid: true,
    tolerance: 0.25,
    measure(text, italic) {
      ruler.font = `${italic ? 'italic ' : ''}${MEASURING_SIZE}px ${fontFamily}`
      return ruler.measureText(text).width / MEASURING_SIZE
    },
  }
}
