import { render } from 'preact'
import { Navigator } from './navigation.js'
import { App } from './views/app.js'

render(
  <Navigator>
    <App />
  </Navigator>,
  document.getElementById('page') as HTMLElement,
)
