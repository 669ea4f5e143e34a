import type { RouteRecordRaw } from 'vue-router'
import CompareScreen from './compare/CompareScreen.vue'
import HistoryScreen from './history/HistoryScreen.vue'
import HomeScreen from './home/HomeScreen.vue'
import RunScreen from './run/RunScreen.vue'
import SetupScreen from './setup/SetupScreen.vue'

export const SCREENS: RouteRecordRaw[] = [
  { path: '/', component: HomeScreen },
  { path: '/setup/:step?', component: SetupScreen, props: true },
  {
    path: '/runs/:id(\\d+)',
    component: RunScreen,
    props: ({ params }) => ({ id: Number(params.id) }),
  },
  { path: '/history', component: HistoryScreen },
  { path: '/compare', component: CompareScreen },
  { path: '/:unknown(.*)', redirect: '/' },
]
