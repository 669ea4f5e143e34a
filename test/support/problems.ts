import { InputError } from '../../src/core/errors.ts'

/** The `InputError` that an action throws. Anything else, or nothing, fails the test. */
export function refusal(action: () => unknown): InputError {
  try {
    action()
  } catch (error) {
    if (error instanceof InputError) return error
    throw error
  }
  throw new Error('The input was accepted.')
}
