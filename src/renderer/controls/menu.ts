export interface MenuItem {
  label: string
  hint?: string
  disabled?: boolean
  /** Given for one of a set of choices. */
  chosen?: boolean
  perform(): unknown
}
