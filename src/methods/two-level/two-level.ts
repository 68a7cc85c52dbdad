import type { Prepare } from '../method.js';

export const prepare: Prepare = () => Promise.reject(new Error('two-level is not built yet'));
