/** Line icons, each one path on a 16 × 16 grid. */
export const ICONS = {
  home: 'M2.5 7.2 8 2.5l5.5 4.7v6.3h-3.8v-4H6.3v4H2.5z',
  plus: 'M8 3v10M3 8h10',
  minus: 'M3 8h10',
  close: 'm4 4 8 8m0-8-8 8',
  check: 'm3 8.5 3.3 3.2L13 4.5',
  history: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zm0 2.8V8l2.3 1.5',
  compare: 'M6 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8zm4 0a4 4 0 1 0 0 8 4 4 0 0 0 0-8z',
  play: 'M4.5 3v10l8.5-5z',
  stop: 'M4 4h8v8H4z',
  edit: 'm2.5 13.5.7-3.2 7.8-7.8L13.5 5l-7.8 7.8zM9.5 4 12 6.5',
  download: 'M8 2.5v8M4.8 7.5 8 10.7l3.2-3.2M3 13.5h10',
  folder: 'M2 12.5v-9h4.2l1.4 1.8H14v7.2z',
  trash: 'M3 4.5h10M6.3 4.5v-2h3.4v2M4.3 4.5l.6 9h6.2l.6-9',
  more: 'M3.2 8h.6m3.9 0h.6m3.9 0h.6',
  down: 'm4.5 6.5 3.5 3.5 3.5-3.5',
  up: 'm4.5 9.5 3.5-3.5 3.5 3.5',
  left: 'M9.5 4.5 6 8l3.5 3.5',
  right: 'M6.5 4.5 10 8l-3.5 3.5',
  copy: 'M5.5 5.5h8v8h-8zm-3 5v-8h8',
  warning: 'M8 2.3 14.2 13.3H1.8zM8 6.5v3m0 1.8v.1',
  sweep: 'M2.5 4h11M2.5 8h8M2.5 12h5',
  theme: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zm0 0v12M8 5l4.5-1M8 8l5.7-1.3M8 11l5.8-1.4',
} as const

export type IconName = keyof typeof ICONS
