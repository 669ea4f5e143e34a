/** The built app in real Chromium, served by the web host with real workers and a real database. */
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import axe from 'axe-core'
import { chromium, type Browser, type Page } from 'playwright-core'
import { packageRoot } from '../../src/main/paths.ts'
import { startWebHost, type WebHost } from '../../src/main/web/server.ts'

const BROWSER_NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']

async function launchChromium() {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => BROWSER_NAMES.map((name) => join(folder, name)))
  const candidates = [process.env.BASIN_CHROMIUM, ...onPath, chromium.executablePath()]
  const executablePath = candidates.find((path) => path && existsSync(path))
  if (executablePath) return chromium.launch({ executablePath })
  for (const channel of ['chrome', 'msedge']) {
    const browser = await chromium.launch({ channel }).catch(() => null)
    if (browser) return browser
  }
  throw new Error(
    'The browser tests need Chromium. Run "npx playwright-core install chromium", or set ' +
      'BASIN_CHROMIUM to the path of a Chromium, Chrome or Edge.',
  )
}

export class App {
  readonly folder = mkdtempSync(join(tmpdir(), 'basin-app-'))
  history = join(this.folder, 'history.db')
  /** Console errors and warnings, uncaught errors, alerts, and requests to any other address. */
  readonly complaints: string[] = []
  page!: Page
  private browser!: Browser
  private host?: WebHost
  private scale = 1

  /** `prepare` may fill the history first; `scale` is the device's pixel ratio. */
  static async launch({ prepare = (_history: string): unknown => undefined, scale = 1 } = {}) {
    execFileSync(process.execPath, [join(packageRoot, 'scripts/run.js'), 'build', 'renderer'])
    const app = new App()
    // A copy, so that a build made meanwhile does not take the page's scripts away.
    cpSync(join(packageRoot, 'out/renderer'), join(app.folder, 'assets'), { recursive: true })
    app.scale = scale
    app.browser = await launchChromium()
    await prepare(app.history)
    await app.restart()
    return app
  }

  /** Closes the window and the host, and opens both anew, on the same history or on another. */
  async restart(history = this.history) {
    await this.page?.close()
    await this.host?.close()
    this.history = history
    this.host = await startWebHost({ history, port: 0, assets: join(this.folder, 'assets') })
    const { origin } = new URL(this.host.url)
    const viewport = { width: 1280, height: 720 }
    const page = await this.browser.newPage({ viewport, deviceScaleFactor: this.scale })
    page.setDefaultTimeout(45_000)
    page.on('console', (message) => {
      if (['error', 'warning'].includes(message.type())) this.complaints.push(message.text())
    })
    page.on('pageerror', (error) => this.complaints.push(String(error.stack)))
    page.on('dialog', (dialog) => {
      this.complaints.push(`A dialog opened: ${dialog.message()}`)
      void dialog.dismiss()
    })
    page.on('request', (request) => {
      const url = request.url()
      if (/^https?:/.test(url) && !url.startsWith(origin)) this.complaints.push(`Fetched ${url}`)
    })
    this.page = page
    await page.goto(this.host.url)
    await page.getByRole('heading', { name: 'Examples' }).waitFor()
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true })
  }

  /** By its label alone, without the options or the hint that the label also holds. */
  field(label: string) {
    const text = `:text-is(${JSON.stringify(label)})`
    const inside = `:is(label${text}, label:has(> span${text})) > :is(input, select, textarea)`
    return this.page.getByLabel(label, { exact: true }).or(this.page.locator(inside))
  }

  /** Follows a link of the top bar or of the wizard's steps. */
  async go(name: string) {
    await this.page.getByRole('navigation').getByRole('link', { name }).click()
  }

  async choose(menu: string, item: string) {
    await this.button(menu).click()
    await this.page.getByRole('menu').getByText(item).click()
  }

  /** Waits until a run's page shows its result, and gives the statement. */
  async statement() {
    return this.page.locator('.statement').innerText()
  }

  /** Waits until a figure is on the screen and none is being fetched. */
  async drawn() {
    await this.page.locator('.figure-canvas canvas, .figure-canvas svg').first().waitFor()
    await this.page.locator('[aria-busy="true"]').first().waitFor({ state: 'detached' })
  }

  /** The text that is painted on the tooltip with the pointer in the middle of the figure. */
  async tooltip() {
    await this.drawn()
    const painted = await this.page
      .locator('canvas.tooltip')
      .evaluateHandle((element: HTMLCanvasElement) => {
        const texts: string[] = []
        element.getContext('2d')!.fillText = (text) => void texts.push(text)
        return texts
      })
    await this.page.mouse.move(0, 0)
    await this.page.locator('.figure-canvas').hover()
    return (await painted.jsonValue()).join(' ')
  }

  async idle() {
    await this.button(/\d+ (running|queued)/).waitFor({ state: 'detached', timeout: 600_000 })
  }

  async saved(action: () => Promise<unknown>) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), action()])
    return { name: download.suggestedFilename(), buffer: readFileSync(await download.path()) }
  }

  async open(button: string, file: { name: string; buffer: Buffer }) {
    const [chooser] = await Promise.all([
      this.page.waitForEvent('filechooser'),
      this.button(button).click(),
    ])
    await chooser.setFiles({ ...file, mimeType: 'application/octet-stream' })
  }

  /** The serious and critical findings of axe-core on the page as it stands. */
  async accessibility() {
    if (!(await this.page.evaluate(() => 'axe' in window))) await this.page.evaluate(axe.source)
    const { violations } = await this.page.evaluate<axe.AxeResults>(
      "axe.run({ resultTypes: ['violations'], preload: false })",
    )
    return violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
      )
  }

  async close() {
    await this.browser.close()
    await this.host?.close()
    rmSync(this.folder, { recursive: true, force: true })
  }
}
