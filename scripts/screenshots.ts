/** Drives the real app through a few studies and writes docs/images/app-*.png. Run it with Node 24. */
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../src/main/paths.ts'
import { App } from '../test/e2e/app.ts'

const folder = join(packageRoot, 'docs/images')
mkdirSync(folder, { recursive: true })
const app = await App.launch({ scale: 1.5 })
const { page } = app

async function shoot(name: string): Promise<void> {
  while (await app.button('Dismiss').count()) await app.button('Dismiss').first().click()
  await page.mouse.move(0, 0)
  await page.waitForTimeout(300)
  await page.screenshot({ path: join(folder, `app-${name}.png`) })
  console.log(`docs/images/app-${name}.png`)
}

async function result(): Promise<void> {
  await app.statement()
  await app.idle()
  await app.drawn()
}

try {
  await app.button('Run Path tracking').click()
  await page.getByText('Proved volume as the domain grows').waitFor()
  await app.drawn()
  await shoot('progress')
  await result()

  await app.go('Home')
  await app.button('Edit Inverted pendulum, uncertain').click()
  await app.drawn()
  await shoot('setup')
  await page.keyboard.press('Control+Enter')
  await result()
  await shoot('result')
  await app.choose('Theme', 'Dark')
  await page.getByRole('tab', { name: 'Phase portrait' }).click()
  await app.drawn()
  await shoot('result-dark')
  await app.choose('Theme', 'Light')

  await app.go('Home')
  await app.button('Edit Non-affine scalar plant').click()
  await app.go('Search')
  await app.field('Grow the domain beyond the level set').uncheck()
  await app.field('Degree').selectOption('4')
  await app.button('Add a function of your own').click()
  await page.keyboard.press('Control+Enter')
  await result()
  await shoot('paper')

  await app.go('Compare')
  await page.getByRole('tab', { name: 'Lyapunov function' }).click()
  await app.drawn()
  await shoot('compare')
  await app.go('Home')
  await page.getByText('Recent runs').waitFor()
  await shoot('home')
  if (app.complaints.length > 0) throw new Error(app.complaints.join('\n'))
} finally {
  await app.close()
}
