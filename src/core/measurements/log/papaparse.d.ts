/** The part of papaparse that the core uses. Its published types would bring in all of Node's. */

interface Step<Row> {
  data: Row
  errors: { code: string }[]
  meta: { cursor: number }
}

declare const Papa: {
  parse<Row>(
    text: string,
    config: { delimiter: string; newline: '\n'; fastMode: boolean; step(row: Step<Row>): void },
  ): void
}
export default Papa
