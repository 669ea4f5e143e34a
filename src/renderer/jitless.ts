/** Imported before any schema: zod would otherwise try `new Function`, which the CSP reports. */
import { config } from 'zod'

config({ jitless: true })
