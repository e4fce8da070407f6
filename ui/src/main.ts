import { mount } from 'svelte';

import App from './app/App.svelte';
import { keepTextVisible } from './app/visible';
import { keepFocus } from './components/focus';
import './styles/theme.css';
import './styles/controls.css';
import './styles/layout.css';

keepTextVisible(document.body);
keepFocus();
mount(App, { target: document.body });
