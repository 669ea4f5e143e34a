/** Moves the focus among `items` by the two given keys, Home and End. Gives the item that took it. */
export function moveFocus(
  event: KeyboardEvent,
  items: HTMLElement[],
  [back, forward]: [string, string],
): HTMLElement | undefined {
  const at = items.indexOf(document.activeElement as HTMLElement)
  const targets: Record<string, number> = {
    [back]: at - 1,
    [forward]: (at + 1) % items.length,
    Home: 0,
    End: -1,
  }
  if (!Object.hasOwn(targets, event.key)) return undefined
  event.preventDefault()
  const item = items.at(targets[event.key])
  item?.focus()
  return item
}
