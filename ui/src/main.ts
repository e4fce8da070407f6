import { mount } from 'svelte';

import App from './app/App.svelte';
import { keepTextVisible } from './app/visible';
import './styles/theme.css';
import './styles/controls.css';
import './styles/layout.css';

keepTextVisible(document.body);
mount(App, { target: document.body });
