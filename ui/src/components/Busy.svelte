<script lang="ts">
  const { label }: { label: string } = $props();
</script>

<p class="busy row muted" role="status"><span></span>{label}…</p>

<style>
  span {
    width: 13px;
    height: 13px;
    flex: none;
    border: 2px solid var(--line);
    border-radius: 50%;
    border-top-color: var(--accent);
    animation: turn 0.8s steps(12) infinite;
  }
  @keyframes turn {
    to {
      rotate: 1turn;
    }
  }
  @media (prefers-reduced-motion) {
    span {
      animation: none;
    }
  }
</style>
