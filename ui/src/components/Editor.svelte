<script lang="ts">
  import { EditorView } from '@codemirror/view';
  import { untrack } from 'svelte';

  import type { Span } from '../backend';
  import { extensions, setSpans } from './editor';

  interface Props {
    label: string;
    value: string;
    kind: 'token' | 'json';
    hint?: string;
    /** The parts of a token, to colour. */
    spans?: Span[];
    focused?: boolean;
  }

  let { label, value = $bindable(), kind, hint = '', spans = [], focused = false }: Props = $props();
  let view = $state.raw<EditorView>();

  function create(parent: HTMLElement): () => void {
    const listener = EditorView.updateListener.of((update) => {
      if (update.docChanged) value = update.state.doc.toString();
    });
    const created = new EditorView({
      parent,
      doc: value,
      extensions: [extensions(kind, label, hint), listener],
    });
    if (focused) created.focus();
    view = created;
    return () => created.destroy();
  }

  $effect(() => {
    if (view && view.state.doc.toString() !== value) {
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: value } });
    }
  });

  $effect(() => view?.dispatch({ effects: setSpans.of(spans) }));
</script>

<div class={kind} {@attach (parent) => untrack(() => create(parent))}></div>

<style>
  div {
    /* A zero height keeps a long text from stretching the card; the editor scrolls instead. */
    height: 0;
    min-height: 84px;
    flex: 1 1 auto;
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: 6px;
  }
  div:focus-within {
    border-color: var(--accent);
  }
</style>
