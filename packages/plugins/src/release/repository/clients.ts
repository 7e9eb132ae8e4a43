// What goes onto users' machines, and the commands that put it there.

import { shellQuote } from 'lading/plugin'
import { KEY_FILE } from './state.ts'

export interface Clients {
  readonly id: string
  readonly url: string
  readonly hasApt: boolean
  readonly hasRpm: boolean
}

export interface Commands {
  readonly install: readonly string[]
  readonly upgrade: readonly string[]
}

const keyringOf = (id: string): string => `/etc/apt/keyrings/${id}.asc`

export function clientFiles({ id, url, hasApt, hasRpm }: Clients): Record<string, string> {
  const sources = [
    'Types: deb',
    `URIs: ${url}/apt`,
    'Suites: stable',
    'Components: main',
    `Signed-By: ${keyringOf(id)}`,
  ]
  const repo = [
    `[${id}]`,
    `name=${id}`,
    `baseurl=${url}/rpm`,
    'enabled=1',
    'gpgcheck=1',
    'repo_gpgcheck=1',
    `gpgkey=${url}/${KEY_FILE}`,
  ]
  return {
    ...(hasApt && { [`${id}.sources`]: `${sources.join('\n')}\n` }),
    ...(hasRpm && { [`${id}.repo`]: `${repo.join('\n')}\n` }),
  }
}

const word = (text: string): string => (/^[\w@%+:,./-]+$/.test(text) ? text : shellQuote(text))
const fetchTo = (path: string, url: string): string => `sudo curl -fsSL -o ${path} ${word(url)}`

export function aptCommands({ id, url }: Clients, names: readonly string[]): Commands {
  const packages = names.map(word).join(' ')
  return {
    install: [
      'sudo install -d -m 755 /etc/apt/keyrings',
      fetchTo(keyringOf(id), `${url}/${KEY_FILE}`),
      `sudo chmod 644 ${keyringOf(id)}`,
      fetchTo(`/etc/apt/sources.list.d/${id}.sources`, `${url}/${id}.sources`),
      'sudo apt-get update',
      `sudo apt-get install -y ${packages}`,
    ],
    upgrade: ['sudo apt-get update', `sudo apt-get install -y --only-upgrade ${packages}`],
  }
}

export function dnfCommands({ id, url }: Clients, names: readonly string[]): Commands {
  const packages = names.map(word).join(' ')
  return {
    install: [
      'sudo install -d -m 755 /etc/yum.repos.d',
      fetchTo(`/etc/yum.repos.d/${id}.repo`, `${url}/${id}.repo`),
      `sudo dnf install -y ${packages}`,
    ],
    upgrade: [`sudo dnf upgrade -y --refresh ${packages}`],
  }
}
