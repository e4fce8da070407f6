import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [svelte({ configFile: false })],
  // The CSP allows no data: URLs, and the bundles are read from the program itself.
  build: { assetsInlineLimit: 0, chunkSizeWarningLimit: 1000, cssCodeSplit: false, target: 'safari16' },
});
