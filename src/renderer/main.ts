import './jitless.ts'
import '@fontsource-variable/inter/wght.css'
import 'katex/dist/katex.min.css'
import './styles/tokens.css'
import './styles/base.css'
import './styles/controls.css'
import './styles/page.css'
import { createApp } from 'vue'
import { router } from './router.ts'
import { SCREENS } from './screens.ts'
import AppShell from './shell/AppShell.vue'
import { notifyError } from './state/toasts.ts'

for (const screen of SCREENS) router.addRoute(screen)

const app = createApp(AppShell).use(router)
// Whatever an event handler throws is told to the user here, so handlers need no try of their own.
app.config.errorHandler = notifyError
app.mount('#app')
