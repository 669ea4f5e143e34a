const LONGEST = 120

/** A name that every system accepts, and that names no other folder and no hidden file. */
export function safeFileName(name: string): string {
  const plain = name.replace(/[\p{C}<>:"/\\|?*]+/gu, '-').replace(/^[-. ]+|[. ]+$/g, '')
  return plain.slice(-LONGEST).replace(/^\.+/, '') || 'basin'
}
