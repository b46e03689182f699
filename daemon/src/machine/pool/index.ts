// Keeps spares ready, so that a spawn is instant. Start at pools.ts, then pool.ts and spare.ts.
export { Pools } from './pools.ts'
