<script lang="ts">
  import icon from '../../../assets/icons/icon.svg';
  import Activity from '../activity/Activity.svelte';
  import Unrecorded from '../activity/Unrecorded.svelte';
  import { onDrop } from '../backend';
  import Inspect from '../inspect/Inspect.svelte';
  import Keys from '../keys/Keys.svelte';
  import { keyring } from '../keys/keyring.svelte';
  import SecretDialog from '../keys/SecretDialog.svelte';
  import Logs from '../logs/Logs.svelte';
  import Pods from '../pods/Pods.svelte';
  import Sign from '../sign/Sign.svelte';
  import CareDialogs from '../store/CareDialogs.svelte';
  import StoreBadge from '../store/StoreBadge.svelte';
  import Trust from '../trust/Trust.svelte';
  import { app, SCREENS } from './app.svelte';
  import { receive } from './drop';

  const Screen = $derived({ Inspect, Sign, Keys, Pods, Logs, Trust, Activity }[app.screen]);

  onDrop(receive, (failure) => app.say(failure.message, true));

  $effect(() => {
    void app.screen;
    void app.refresh();
  });

  function switchScreen(event: KeyboardEvent): void {
    const screen = SCREENS[Number(event.key) - 1];
    if (screen && (event.ctrlKey || event.metaKey) && !document.querySelector('dialog[open]'))
      app.screen = screen;
  }
</script>

<svelte:window onkeydown={switchScreen} onfocus={() => app.refresh()} />

<div class="window">
  <nav aria-label="Screens">
    <div class="name row"><img src={icon} alt="" width="20" height="20" />Keyloupe</div>
    {#each SCREENS as screen, index (screen)}
      <button
        class="choice"
        aria-current={app.screen === screen}
        title="Ctrl+{index + 1}"
        onclick={() => (app.screen = screen)}
      >
        {screen}
      </button>
    {/each}
    <div class="grow"></div>
    <StoreBadge />
  </nav>
  <main aria-label={app.screen}><Screen /></main>
</div>

{#if keyring.shown}<SecretDialog {...keyring.shown} onclose={() => (keyring.shown = undefined)} />{/if}
<CareDialogs />

<Unrecorded />

<div class="toast" role="status">
  {#if app.toast}<p class={['notice', app.toast.failed ? 'bad' : 'accent']}>{app.toast.text}</p>{/if}
</div>

<style>
  .window {
    display: grid;
    height: 100vh;
    grid-template-columns: clamp(128px, 13vw, 164px) minmax(0, 1fr);
  }
  nav {
    display: flex;
    flex-direction: column;
    gap: 2px;
    padding: 14px 10px;
    border-right: 1px solid var(--line);
  }
  .name {
    gap: 6px;
    padding: 2px 0 14px 8px;
    font-size: 15px;
    font-weight: 700;
  }
  .choice {
    padding-left: 10px;
    color: var(--muted);
  }
  .choice[aria-current='true'] {
    color: var(--accent);
    font-weight: 600;
  }
  main {
    min-height: 0;
    padding: 14px;
  }
  .toast {
    position: fixed;
    right: 24px;
    bottom: 24px;
    max-width: 480px;
    pointer-events: none;
  }
  .toast p {
    border: 1px solid var(--tone);
    box-shadow: 0 4px 16px #0003;
  }
</style>
