/** The routes are added from `screens.ts`, so that screens can import this without a cycle. */
import { createRouter, createWebHashHistory } from 'vue-router'

export const router = createRouter({ history: createWebHashHistory(), routes: [] })
