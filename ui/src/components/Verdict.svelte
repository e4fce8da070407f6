<script lang="ts">
  import type { Tone } from '../backend';

  const { tone, headline, summary }: { tone: Tone; headline: string; summary: string } = $props();

  const SIGNS: Record<Tone, string> = { good: '✓', bad: '✕', warning: '!', neutral: '?' };
</script>

<section class={tone} role="status" aria-label="Verdict">
  <h1 class="toned"><span aria-hidden="true">{SIGNS[tone]}</span>{headline}</h1>
  <p>{summary}</p>
</section>

<style>
  section {
    padding: 12px 14px;
    border: 1px solid var(--tone);
    border-radius: 8px;
    background: var(--tone-soft);
  }
  span {
    margin-right: 7px;
  }
</style>
