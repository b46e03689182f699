import type { Guess } from './guess.ts'

export function readManagePy(text: string): Guess {
  if (!text.includes('DJANGO_SETTINGS_MODULE')) return {}
  return { services: [{ name: 'web', command: 'python3 manage.py runserver', port: 8000 }] }
}
