import type { PageSettings } from '../../server/page-settings.js'
import { asConsoleText, asCurl, asTypeScript } from '../model/snippets.js'
import { Link, useNavigation } from '../navigation.js'
import { Segments } from '../parts/choice.js'
import { Code } from '../parts/code.js'
import { Drawer } from '../parts/drawer.js'
import { SERVER_URL } from '../server.js'

interface RequestProps {
  readonly index: string
  readonly request: object
  readonly language: 'typescript' | 'curl'
  readonly settings: PageSettings
}

export function RequestDrawer({ index, request, language, settings }: RequestProps) {
  const { go } = useNavigation()
  const target = { url: SERVER_URL, index, credentials: settings.credentials }
  return (
    <Drawer
      title="The request behind these results"
      subtitle="It gives the hits, their highlights and every facet."
      onClose={() => go({ code: undefined })}
    >
      <div class="drawer-tools">
        <Segments
          label="Language"
          value={language}
          onChange={(code) => go({ code }, 'in place')}
          options={{ typescript: 'TypeScript', curl: 'curl' }}
        />
        <Link class="text-button" to={{ view: 'console', code: undefined, consoleText: asConsoleText(index, request) }}>
          Open in the console
        </Link>
      </div>
      {language === 'curl' ? (
        <Code text={asCurl(target, request)} label="The request for curl" language="json" />
      ) : (
        <Code text={asTypeScript(target, request)} label="The request in TypeScript" language="typescript" />
      )}
    </Drawer>
  )
}
